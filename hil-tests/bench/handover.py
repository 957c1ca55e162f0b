"""Why samples come late under load: whether the kernel's worker has handed a terminal's byte over after 1 ms."""
import collections
import contextlib
import fcntl
import os
import termios
import time
import tty
from pathlib import Path

from common import busy_cores

BYTES = 20_000
# A look at the workers takes time, so only some of the punctual bytes get one.
LOOK_EVERY = 20


def read(file):
    with contextlib.suppress(OSError):
        return file.read_text()
    return ""


def count_bytes():
    """Returns how often a byte was late or not, together with whether a worker was runnable, or None without a look."""
    workers = [file for file in Path("/proc").glob("[0-9]*/stat") if "(kworker/u" in read(file)]
    board, host = os.openpty()
    tty.setraw(host)
    counts = collections.Counter()
    for i in range(BYTES):
        os.write(board, b"x")
        time.sleep(1e-3)
        # Unlike a read, this does not wait for the worker.
        late = not any(fcntl.ioctl(host, termios.FIONREAD, bytes(4)))
        counts[late, any(") R " in read(file) for file in workers) if late or i % LOOK_EVERY == 0 else None] += 1
        os.read(host, 1)
    os.close(board)
    os.close(host)
    return counts


def handover():
    with busy_cores(60):
        try:
            os.sched_setscheduler(0, os.SCHED_FIFO, os.sched_param(49))
        except PermissionError:
            print("handover: skipped, since real-time priority is denied")
            return
        try:
            counts = count_bytes()
        finally:
            os.sched_setscheduler(0, os.SCHED_OTHER, os.sched_param(0))
    late, punctual = (counts[was_late, True] + counts[was_late, False] for was_late in (True, False))
    print(
        f"under load, {late} of {BYTES} bytes could not be read after 1 ms; a kernel worker was runnable"
        f" at {counts[True, True]} of those, and at {counts[False, True]} of {punctual} punctual ones"
    )
