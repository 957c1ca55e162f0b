#!/usr/bin/env bash
# Unpacks Debian's JRE for each architecture into target/, unless it is there.
# Usage: arm-java.sh ARCHITECTURE...
set -euo pipefail
# shellcheck source=bin/common.sh
source "$(dirname "$(readlink -f "$0")")/../../bin/common.sh"

for architecture in "$@"; do
  arm=$root/target/$architecture
  [[ ! -e $arm/complete ]] || continue
  say "Downloading an $architecture JRE"
  mkdir -p "$arm"/{state/lists/partial,cache/archives/partial,root}
  touch "$arm/state/status"
  apt=(apt-get -qq -o APT::Architecture="$architecture" -o APT::Architectures="$architecture"
    -o APT::Sandbox::User="$(id -un)"
    -o Dir::State="$arm/state" -o Dir::State::status="$arm/state/status" -o Dir::Cache="$arm/cache")
  "${apt[@]}" update
  "${apt[@]}" install -y --download-only --no-install-recommends default-jre-headless >/dev/null
  for package in "$arm"/cache/archives/*.deb; do
    dpkg-deb -x "$package" "$arm/root"
  done
  find "$arm/root" -type l -lname '/*' | while read -r link; do
    ln -sfn "$arm/root$(readlink "$link")" "$link"
  done
  [[ -e $arm/root/lib ]] || ln -s usr/lib "$arm/root/lib"
  touch "$arm/complete"
done
