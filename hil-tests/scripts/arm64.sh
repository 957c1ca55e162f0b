#!/usr/bin/env bash
# Balances the pendulum with the daemon on Debian's arm64 JRE, under QEMU. The JRE is unpacked into target/.
set -euo pipefail
# shellcheck source=bin/common.sh
source "$(dirname "$(readlink -f "$0")")/../../bin/common.sh"

install_missing qemu-aarch64-static:qemu-user-static
build_if_needed
arm=$root/target/arm64
if [[ ! -e $arm/complete ]]; then
  say "Downloading an arm64 JRE"
  mkdir -p "$arm"/{state/lists/partial,cache/archives/partial,root}
  touch "$arm/state/status"
  apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User="$(id -un)"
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
fi

scratch=$(mktemp -d)
daemon=
trap '[[ -z $daemon ]] || kill "$daemon"; wait; rm -rf "$scratch"' EXIT
cd "$scratch"
export EIGENLOOP_RUN_DIR=$scratch
"$root/bin/eigenloop" design "$root/examples/cart-pendulum/gentle.toml" -o gentle.json >/dev/null
timeout 280 "$root/bin/eigenloop-hil" serve "$root/examples/cart-pendulum/plant.json" --link port --x0 0,0,0.15,0 \
  --lockstep --samples 1200 --log log.csv &
rig=$!
timeout 60 sh -c 'until [ -e port ]; do sleep 0.1; done'
timeout 280 qemu-aarch64-static -L "$arm/root" "$arm/root/usr/lib/jvm/default-java/bin/java" "@$daemon_options" \
  -cp "$root/boards/target/eigenloop-boards.jar:$root/boards/target/lib/*" \
  dev.eigenloop.boards.internal.daemon.Daemon gentle.json --port port --arm --priority 0 &
daemon=$!
wait "$rig"
tail -n 1 log.csv | awk -F, '{ print "arm64: the angle is " $4 " rad at " $1 " s"; exit !($4 * $4 < 1e-8) }'
