#!/usr/bin/env bash
# Installs the .deb on this machine, runs a loop from it as its service user would, and removes it. Needs root.
set -euo pipefail

package=$1
scratch=$(mktemp -d)
children=()
finish() {
  ((${#children[@]} == 0)) || kill "${children[@]}" 2>/dev/null || true
  wait
  rm -rf "$scratch"
}
trap finish EXIT
cd "$scratch"

apt-get install -y -qq --no-install-recommends "$package" >/dev/null
systemd-analyze verify eigenloop@example.service
examples=/usr/lib/eigenloop/examples
/usr/bin/eigenloop-hil run "$examples/rc-ladder/scenario.toml" 2>/dev/null | grep Verdict

# The service's user runs the daemon, and someone else in its group operates it.
chmod 755 .
install -d -o eigenloop -g eigenloop -m 2770 run
export EIGENLOOP_RUN_DIR=$scratch/run
service=(timeout 120 setpriv --reuid=eigenloop --regid=eigenloop --clear-groups)
operator=(setpriv --reuid=nobody --regid=nogroup --groups=eigenloop)
/usr/bin/eigenloop design "$examples/faults/hold.toml" -o hold.json >/dev/null
chmod 644 hold.json
"${service[@]}" /usr/bin/eigenloop-hil serve "$examples/faults/motor.json" --link run/port --lockstep &
children+=($!)
timeout 60 sh -c 'until [ -e run/port ]; do sleep 0.1; done'
"${service[@]}" /usr/bin/eigenloopd hold.json --port run/port &
children=($! "${children[@]}")
timeout 60 sh -c 'until /usr/bin/eigenloop status 2>/dev/null | grep -q ^disarmed; do sleep 0.1; done'
"${operator[@]}" /usr/bin/eigenloop arm
"${operator[@]}" /usr/bin/eigenloop push hold.json
"${operator[@]}" /usr/bin/eigenloop stop
if setpriv --reuid=nobody --regid=nogroup --clear-groups /usr/bin/eigenloop arm; then
  echo "A user outside the group armed the loop" >&2
  exit 1
fi

dpkg --purge eigenloop >/dev/null
[[ ! -e /usr/bin/eigenloop && ! -e /usr/lib/eigenloop ]]
