"""The gains' accuracy beside SciPy's and SLICOT's. Every closed loop is formed again here, and solved by mpmath."""
import json
import subprocess
import time
import warnings

import mpmath
import numpy as np
import scipy.io
from common import ROOT, SHARED, cases, run
from scipy.optimize import linear_sum_assignment
from scipy.signal import place_poles

mpmath.mp.dps = 60
MOST_STATES_IN_MPMATH = 30


def design(file, *flags):
    """Returns what `design` prints, or None if it gives no gain."""
    result = subprocess.run([ROOT / "bin/eigenloop", "design", file, *flags, "--json"], capture_output=True, text=True, check=False)
    if result.returncode not in (0, 1):
        raise SystemExit(result.stderr)
    return json.loads(result.stdout) if result.returncode == 0 else None


def matrices(file):
    plant = json.loads(file.read_text())
    return [np.array(plant[name], float) for name in "ABC" if name in plant]


def closed_poles(a, b, c, law):
    """Solves x' = Ax + Bu, u = -KCx - Hz, z' = Fz + GCx."""
    exact = len(a) <= MOST_STATES_IN_MPMATH
    number = np.vectorize(mpmath.mpf, otypes=[object]) if exact else np.array
    a, b, c = number(a), number(b), number(c)
    loop = a - b @ number(law["K"]) @ c
    if law.get("F"):
        loop = np.block([[loop, -b @ number(law["H"])], [number(law["G"]) @ c, number(law["F"])]])
    return mpmath.eig(mpmath.matrix(loop.tolist()), right=False) if exact else np.linalg.eigvals(loop)


def pole_error(obtained, poles):
    errors = np.array([[float(abs(pole / complex(wanted) - 1)) for wanted in poles] for pole in obtained])
    return errors[linear_sum_assignment(errors)].max()


def condition(a, b, gain):
    """Returns kappa_F of the closed loop's unit eigenvectors."""
    vectors = np.linalg.eig(np.array(a) - np.array(b) @ np.array(gain))[1]
    return np.linalg.norm(vectors) * np.linalg.norm(np.linalg.inv(vectors))


def by_scipy(a, b, poles):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return {"K": place_poles(a, b, [complex(pole) for pole in poles]).gain_matrix}
        except ValueError:
            return None


def by_slicot(a, b, poles):
    scipy.io.savemat("place.mat", dict(A=a, B=b, p=[complex(pole) for pole in poles]))
    run("octave", "-q", "--no-history", "--eval", "pkg load control; load place.mat; K = place(A, B, p); save -v7 place.mat K")
    return scipy.io.loadmat("place.mat")


def describe(a, b, law, poles):
    """Leaves kappa_F out for one input, where there is no choice of gain."""
    error = pole_error(closed_poles(a, b, np.eye(len(a)), law), poles)
    return f"{error:.0e}" + (f", {condition(a, b, law['K']):.4g}" if b.shape[1] > 1 else "")


def state_feedback():
    print(f"{'pole error, kappa_F':20}{'eigenloop':20}{'SciPy':20}{'SLICOT':20}best known kappa_F")
    for case in cases("benchmarks/placement.json"):
        file, poles = SHARED / "benchmarks/plants" / case["plant"], case["poles"]
        a, b, *_ = matrices(file)
        laws = design(file, "--feedback=state", "--poles=" + ",".join(poles)), by_scipy(a, b, poles), by_slicot(a, b, poles)
        cells = (describe(a, b, law, poles) if law else "no gain" for law in laws)
        print(f"{file.stem:20}" + "".join(f"{cell:20}" for cell in cells) + str(case.get("best_known", {}).get("kappa_F", "")), flush=True)


def output_feedback():
    papers = {case["id"]: case for case in cases("papers/cases.json")}
    for name, order, dropped in (("f100-single-input", 0, 0), ("boiler-compensator", 6, 0), ("boiler-compensator", 4, 2)):
        file, poles = SHARED / "papers" / papers[name]["plant"], papers[name]["request"]["poles"][dropped:]
        law = design(file, f"--order={order}", "--poles=" + ",".join(poles))
        outcome = "no gain"
        if law:
            error = pole_error(closed_poles(*matrices(file), law), poles)
            outcome = f"error {error:.0e}, noise gain {law['noiseGain']:.2g}, disk margin {law['diskMargin']:.2g}"
        print(f"{file.stem}, {len(poles)} poles, order {order}: {outcome}", flush=True)


def station_flags(stations):
    """Gives each station the next inputs and outputs."""
    taken, words = {"inputs": 0, "outputs": 0}, []
    for station in stations:
        words.append(":".join(",".join(str(first + i + 1) for i in range(station[kind])) for kind, first in taken.items()))
        taken = {kind: first + station[kind] for kind, first in taken.items()}
    return ["--stations=" + ";".join(words)] if words else []


def stabilisation():
    every, seconds = cases("benchmarks/stabilise.json"), []
    for case in every:
        file, start = SHARED / "benchmarks/plants" / case["plant"], time.monotonic()
        law = design(file, "--stabilize", f"--order={case['order']}", *station_flags(case.get("stations", [])))
        took = time.monotonic() - start
        if law and all(pole.real < 0 for pole in closed_poles(*matrices(file), law)):
            seconds.append(took)
        else:
            known = "one is known" if case["stabilised"] else "none is known"
            print(f"  {file.stem}, order {case['order']}: {'an UNSTABLE gain' if law else 'no gain'} after {took:.0f} s; {known}", flush=True)
    print(f"stabilised {len(seconds)} of {len(every)}, each within {max(seconds):.1f} s")


def accuracy():
    if not SHARED.is_dir():
        print("skipped accuracy: ../shared is missing")
        return
    state_feedback()
    output_feedback()
    stabilisation()
