"""The running loop beside a loop in C, one in Python, and cyclictest."""
import contextlib
import functools
import http.client
import json
import os
import re
import sys
import threading
import time
import urllib.request
from pathlib import Path

import numpy as np
from common import DAEMON_OPTIONS, HERE, JAVA, PACKAGE, ROOT, ROUNDS, busy_cores, compare, real_time, run, running

CORE = ROOT / "firmware-bridge/Eigenloop/src"
CPU = max(os.sched_getaffinity(0))
PRIORITY = 49
WARM_UP = 200
LOADED_TICKS = 12_000


def build():
    flags = ["cc", "-O2", "-Wall", "-Wextra", "-Werror", f"-I{CORE}", CORE / "eigenloop_frame.c"]
    run(*flags, CORE / "eigenloop_core.c", HERE / "board.c", "-o", "board")
    run(*flags, HERE / "loop.c", "-o", "loop")
    for order in (0, 16):
        run(*JAVA, PACKAGE + "Laws", order, f"law{order}.json", f"full{order}.json")
    table = [[x / 8, x / 8 + x**3 / 4096] for x in range(-16, 17)]
    sensors = "".join(f"y{i} = {{ channel = {i}, table = {table} }}\n" for i in range(1, 6))
    actuators = "".join(f"u{i} = {{ channel = {i}, safe = 0, deadZone = 0.1 }}\n" for i in range(1, 6))
    Path("rig.toml").write_text('board = "custom"\n[signals]\n' + sensors + actuators)


def host(name, order):
    if name == "eigenloopd":
        return [ROOT / "bin/eigenloopd", f"law{order}.json", "--port", "port", "--arm"]
    return real_time(PRIORITY, CPU) + (["./loop"] if name == "C" else [sys.executable, HERE / "loop.py"]) + ["port", order]


@contextlib.contextmanager
def on_board(command, ticks, **options):
    """Runs a host against the board. Yields its process, and a function that waits for the board's figures."""
    Path("port").unlink(missing_ok=True)
    with running(*real_time(PRIORITY + 1, 0), "./board", "port", ticks) as board:
        while not os.path.lexists("port"):
            time.sleep(0.01)
        started = time.monotonic()

        def figures():
            armed, *pairs = map(int, board.stdout.read().split())
            sent, took = np.array(pairs[::2]), np.array(pairs[1::2])
            return dict(start=armed / 1e9 - started, sent=sent, missed=sent[took == 0], micros=took[took > 0][WARM_UP:] / 1e3)

        with running(*command, **options) as process:
            yield process, figures


def resident_megabytes(wrapper):
    child = Path(f"/proc/{wrapper.pid}/task/{wrapper.pid}/children").read_text().split()[0]
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{child}/status").read_text())[1]) * 1024 / 1e6


def turnaround():
    build()
    starts, sizes = [], []
    for order in (0, 16):
        found = {"eigenloopd": [], "C": [], "Python": []}
        for _ in range(ROUNDS):
            for name, rounds in found.items():
                with on_board(host(name, order), 3000) as (process, figures):
                    rounds.append(figures())
                    if name == "eigenloopd":
                        starts.append(rounds[-1]["start"])
                        sizes.append(resident_megabytes(process))
        for label, share in (("median", 50), ("99th percentile", 99)):
            ours, *peers = ([np.percentile(each["micros"], share) for each in rounds] for rounds in found.values())
            for peer, theirs in zip(("C", "Python"), peers):
                compare(f"turnaround, order {order}, {label}", "us", ours, peer, theirs)
    print(f"daemon: armed {np.median(starts):.2f} s after its start (at most {max(starts):.2f}); {max(sizes):.1f} MB resident")


def features():
    """Only the later half of a run counts, since the clients start during the first."""
    build()
    client = ROOT / "bin/eigenloop"
    ours, theirs, sizes = [], [], []
    for _ in range(ROUNDS):
        with on_board([ROOT / "bin/eigenloopd", "full16.json", "--rig", "rig.toml", "--port", "port", "--arm"], 8000) as (process, figures):
            time.sleep(2.5)
            run(client, "set", "r1=1")
            with running(client, "excite", "u1", "u2", "--kind=multisine", "--amplitude=0.1", "--seconds=20", "-o", "run.csv", "--force"):
                time.sleep(3)
                status = json.loads(run(client, "status", "--json"))
                if "exciting" not in status or status["setpoints"] == status["targets"] or status["allocatedBytes"]:
                    raise SystemExit(f"the loop is not exciting and ramping without garbage: {status}")
                ours.append(figures()["micros"][-4000:])
            sizes.append(resident_megabytes(process))
        with on_board(host("C", 16), 8000) as (_, figures):
            theirs.append(figures()["micros"][-4000:])
    for label, share in (("median", 50), ("99th percentile", 99)):
        compare(f"every feature, {label}", "us", np.percentile(ours, share, axis=1), "C", np.percentile(theirs, share, axis=1))
    print(f"daemon: {max(sizes):.1f} MB resident")


def watch(url):
    with contextlib.suppress(OSError, http.client.HTTPException), urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as events:
        while events.read1():
            pass


def missed_with_clients(ticks):
    log = "-Xlog:safepoint,gc,jit+compilation=debug:file=jvm.log:timenanos,tags"
    with on_board(host("eigenloopd", 16), ticks, env=dict(os.environ, JDK_JAVA_OPTIONS=log)) as (_, figures):
        time.sleep(2.5)
        with running(*JAVA, PACKAGE + "Swapper", "law16.json"), running(ROOT / "bin/eigenloop", "scope") as scope:
            threading.Thread(target=watch, args=[scope.stdout.readline().split()[-1] + "events"], daemon=True).start()
            result = figures()
            logged = re.findall(r"^\[(\d+)ns\]\[(\w+)", Path("jvm.log").read_text(), re.M)
            status = json.loads(run(ROOT / "bin/eigenloop", "status", "--json"))
    events = [(int(at), kind) for at, kind in logged if result["sent"][0] < int(at) < result["sent"][-1]]
    kinds = [kind for _, kind in events]
    counts = ", ".join(f"{kinds.count(kind)} {name}" for kind, name in (("gc", "collections"), ("safepoint", "safepoints"), ("jit", "compilations")))
    near = sum(any(abs(miss - at) < 3e6 for at, _ in events) for miss in result["missed"])
    slowest = status["turnaroundSeconds"]["max"] * 1e6
    return len(result["missed"]), (
        f", with {status['swaps']} swaps and {status['allocatedBytes']} bytes;"
        f" {near} within 3 ms of {counts}; at most {slowest:.0f} us from reading a sample to answering it"
    )


def missed_alone(name, ticks):
    with on_board(host(name, 16), ticks) as (_, figures):
        return len(figures()["missed"]), ""


def missed():
    build()
    hosts = {name: functools.partial(missed_alone, name) for name in ("eigenloopd", "C")} | {"eigenloopd with clients": missed_with_clients}
    totals = dict.fromkeys(hosts, 0)
    for _ in range(ROUNDS):
        for name, measure in hosts.items():
            with busy_cores(60):
                count, remarks = measure(LOADED_TICKS)
            totals[name] += count
            print(f"{LOADED_TICKS} samples at 1 kHz under load, {name}: {count} missed{remarks}", flush=True)
    print(f"missed, of {ROUNDS * LOADED_TICKS}:", ", ".join(f"{name} {total}" for name, total in totals.items()))


def pacer():
    ours, theirs = [], []
    for _ in range(ROUNDS):
        ours.append(np.array(run(*JAVA, DAEMON_OPTIONS, PACKAGE + "PacerWakeUps", 3000).split(), float)[WARM_UP:] / 1e3)
        # Without --default-system it would keep the processors out of their idle states, which the pacer does not.
        text = run("cyclictest", "--default-system", "-m", "-N", "-v", "-i1000", "-l3000", f"-p{PRIORITY}", f"-a{CPU}")
        theirs.append(np.array(re.findall(r"^\s*0:\s*\d+:\s*(\d+)$", text, re.M), float)[WARM_UP:] / 1e3)
    for label, share in (("median", 50), ("99th percentile", 99)):
        compare(f"pacer wake-up, {label}", "us", np.percentile(ours, share, axis=1), "cyclictest", [np.percentile(each, share) for each in theirs])
