#!/usr/bin/env bash
# Saves the classes that a scenario's programs load, for the hundreds of daemons and clients that the tests start to map.
# The tests use them when the property eigenloop.quickStart names FOLDER/options.
# Usage: quick-start.sh FOLDER
set -euo pipefail
# shellcheck source=bin/common.sh
source "$(dirname "$(readlink -f "$0")")/../../bin/common.sh"

mkdir -p "$1"
cd "$1"
# This scenario has a daemon, and a client that pushes.
JDK_JAVA_OPTIONS="-XX:DumpLoadedClassList='$PWD/%p.list'" "$root/bin/eigenloop-hil" run \
  "$root/examples/faults/client-killed.toml" >output 2>&1 || {
  cat output >&2
  exit 1
}
# Newer versions of Java number the classes of each list, and the numbers would clash.
sed 's/ id: [0-9]*$//' ./*.list | awk '!seen[$0]++' >classes
cat >options <<END
-cp "$root/hil-tests/target/eigenloop-hil-tests.jar$(printf ':%s' "$root"/hil-tests/target/lib/*.jar)"
"-XX:SharedArchiveFile=$PWD/classes.jsa"
-XX:+UnlockDiagnosticVMOptions
-XX:ArchiveRelocationMode=0
END
"$java" @options -Xshare:dump -XX:SharedClassListFile=classes >output 2>&1 || {
  cat output >&2
  exit 1
}
# Else Java would ignore an archive that does not fit, and only the time would show it.
echo -Xshare:on >>options
