"""Runs the benchmarks that are named, or all of them, in a scratch folder. Start it through bin/bench."""
import os
import sys
import tempfile

# On matrices of these sizes a second thread makes SciPy slower.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import accuracy
import handover
import identification
import loops
import norms
import numerics
import operate

BENCHMARKS = {
    each.__name__: each
    for each in (
        loops.turnaround, loops.features, loops.missed, handover.handover, loops.pacer, operate.operate, numerics.step,
        numerics.placement, numerics.response, accuracy.accuracy, norms.hinf, identification.identify,
    )
}

if not set(sys.argv[1:]) <= BENCHMARKS.keys():
    print("usage: bin/bench [" + " ".join(BENCHMARKS) + "]", file=sys.stderr)
    sys.exit(2)
with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryDirectory(dir="/dev/shm") as run_folder:
    os.chdir(scratch)
    os.environ["EIGENLOOP_RUN_DIR"] = run_folder
    for name in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[name]()
