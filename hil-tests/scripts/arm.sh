#!/usr/bin/env bash
# Balances the pendulum and swaps its law with the daemon on Debian's ARM JREs, under QEMU, and checks that it allocated
# nothing.
# Usage: arm.sh [arm64 | armhf]     By default both, side by side.
set -euo pipefail
# shellcheck source=bin/common.sh
source "$(dirname "$(readlink -f "$0")")/../../bin/common.sh"

install_missing qemu-aarch64-static:qemu-user-static
build_if_needed
if (($# == 0)); then
  "$0" arm64 &
  failed=0
  "$0" armhf || failed=1
  wait $! || failed=1
  exit "$failed"
fi

architecture=$1
declare -A emulators=([arm64]=qemu-aarch64-static [armhf]=qemu-arm-static)
emulator=${emulators[$architecture]:?give arm64 or armhf}
arm=$root/target/$architecture
"$root/hil-tests/scripts/arm-java.sh" "$architecture"

scratch=$(mktemp -d)
trap 'jobs -p | xargs -r kill 2>/dev/null || true; wait; rm -rf "$scratch"' EXIT
cd "$scratch"
export EIGENLOOP_RUN_DIR=$scratch
"$root/bin/eigenloop" design "$root/examples/cart-pendulum/gentle.toml" -o gentle.json >/dev/null
timeout 280 "$root/bin/eigenloop-hil" serve "$root/examples/cart-pendulum/plant.json" --link port --x0 0,0,0.15,0 \
  --lockstep --log log.csv &
timeout 60 sh -c 'until [ -e port ]; do sleep 0.1; done'
# The jars are listed here, since under QEMU the 32-bit launcher finds none for a "*".
timeout 280 "$emulator" -L "$arm/root" "$arm/root/usr/lib/jvm/default-java/bin/java" "@$daemon_options" \
  -cp "$(printf '%s:' "$root"/boards/target/lib/*.jar)$root/boards/target/eigenloop-boards.jar" \
  dev.eigenloop.boards.internal.daemon.Daemon gentle.json --port port --arm --priority 0 &
daemon=$!

# Enough samples for a compiler that the rehearsal has left with work to do to show it.
until [[ -f log.csv ]] && (($(wc -l <log.csv) > 4000)); do
  kill -0 "$daemon"
  sleep 0.2
done
awk -F, -v name="$architecture" \
  'NR == 1201 { print name ": the angle is " $4 " rad at " $1 " s"; exit !($4 * $4 < 1e-8) }' log.csv
"$root/bin/eigenloop" push gentle.json
"$root/bin/eigenloop" status >report
sed -n "s/^allocated */$architecture: allocated /p" report
grep -q '^armed' report
grep -Eq '^allocated +0 bytes' report
