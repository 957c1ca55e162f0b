"""The operator's commands from the archive and from the .deb, beside a JVM that does nothing."""
import os
import subprocess
import time
from pathlib import Path

from common import JAVA, ROOT, compare, run, running

ROUNDS = 41


def unpack():
    """Returns each package's launcher, unpacked here and with its class archive, as after an installation."""
    archive, deb = run(ROOT / "bin/package").split()[-2:]
    Path("archive").mkdir()
    run("tar", "-C", "archive", "--strip-components=1", "-xzf", archive)
    run("dpkg-deb", "-x", deb, "deb")
    for tree in ("archive", "deb/usr/lib/eigenloop"):
        run(tree + "/bin/archive-classes")
    return {"archive": "archive/bin/eigenloop", ".deb": "deb/usr/bin/eigenloop"}


def milliseconds(command):
    """Has no "timeout" around it, whose own start would flatter the ratio."""
    start = time.monotonic()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return 1e3 * (time.monotonic() - start)


def operate():
    launchers = unpack()
    Path("Empty.java").write_text("class Empty { public static void main(String[] arguments) {} }")
    run(JAVA[0] + "c", "Empty.java")
    rig = ROOT / "examples/cart-pendulum"
    run(ROOT / "bin/eigenloop", "design", rig / "gentle.toml", "-o", "gentle.json")
    with running(ROOT / "bin/eigenloop-hil", "serve", rig / "plant.json", "--link", "rig") as board:
        while board.poll() is None and not os.path.lexists("rig"):
            time.sleep(0.1)
        with running(ROOT / "bin/eigenloopd", "gentle.json", "--port", "rig", "--priority", 0):
            time.sleep(5)
            for package, launcher in launchers.items():
                for words in (["stop"], ["set", "position=0.1"], ["status"]):
                    rounds = [(milliseconds([launcher, *words]), milliseconds([JAVA[0], "-cp", ".", "Empty"])) for _ in range(ROUNDS)]
                    ours, empty = zip(*rounds)
                    compare(f"{words[0]}, from the {package}", "ms", ours, "empty JVM", empty)
