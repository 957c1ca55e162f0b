"""What the benchmarks share: where things are, how programs are run, and how a ratio is shown."""
import contextlib
import json
import os
import statistics
import subprocess
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
SHARED = ROOT.parent / "shared"
JAVA = [os.environ["BENCH_JAVA"], "-cp", os.environ["BENCH_CLASSPATH"]]
CLIENT_OPTIONS = "@" + os.environ["BENCH_CLIENT_OPTIONS"]
DAEMON_OPTIONS = "@" + os.environ["BENCH_DAEMON_OPTIONS"]
PACKAGE = "dev.eigenloop.hil.bench."
ROUNDS = 5


def cases(name):
    content = json.loads((SHARED / name).read_text())
    return content if isinstance(content, list) else content["cases"]


def run(*command):
    """Returns what a command prints. None may take ten minutes."""
    words = ["timeout", "600", *map(str, command)]
    result = subprocess.run(words, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        raise SystemExit(f"{' '.join(words)[:300]} ended with {result.returncode}:\n{result.stderr[-2000:]}")
    return result.stdout


def timed(*command):
    """Returns the seconds that a whole command takes, and what it prints."""
    start = time.monotonic()
    output = run(*command)
    return time.monotonic() - start, output


@contextlib.contextmanager
def running(*command, seconds=200, **options):
    """Keeps a command running, under a time limit, and ends it afterwards."""
    words = ["timeout", str(seconds), *map(str, command)]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def busy_cores(seconds):
    """Keeps a busy loop running for each core."""
    with contextlib.ExitStack() as load:
        for _ in os.sched_getaffinity(0):
            load.enter_context(running("sh", "-c", "while :; do :; done", seconds=seconds))
        yield


def real_time(priority, cpu):
    """Returns the words that give a command a priority and a core, or only the core where priority is denied."""
    allowed = subprocess.run(["chrt", "-f", str(priority), "true"], capture_output=True, check=False).returncode == 0
    return (["chrt", "-f", priority] if allowed else []) + ["taskset", "-c", cpu]


def compare(what, unit, ours, peer, theirs):
    """Prints the medians of rounds that were run in turn, and their ratio's median and range."""
    ratios = [mine / other for mine, other in zip(ours, theirs)]
    print(
        f"{what:42} {statistics.median(ours):8.3g} {unit:2}  {peer:10} {statistics.median(theirs):8.3g} {unit:2}"
        f"  ratio {statistics.median(ratios):.3g} ({min(ratios):.3g} to {max(ratios):.3g})",
        flush=True,
    )
