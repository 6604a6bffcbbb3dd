"""The pore solver against PoreSpy's tortuosity_fd, and its growth with size.

    python tests/benchmarks/bench_pores.py

PoreSpy is no dependency of this project. Without it only the growth is measured.
Times are the best of several warm runs, by the wall clock.
"""

import logging
import sys
import time
import tracemalloc

import numpy as np

from petro_models.simulation import pores

PHI, SIZE, GRAINS = 0.25, 80, 100
LARGER = (101, 127, 173)  # about 2, 4 and 10 times the voxels
LEAST_SPEED_UP, MOST_DIFFERENCE, MOST_EXPONENT = 1.5, 0.01, 1.25

HOW_TO_ADD = """\
PoreSpy or OpenPNM is not installed, so that comparison is left out. To run it:
    python -m venv _build/porespy
    _build/porespy/bin/pip install . porespy openpnm
    _build/porespy/bin/python tests/benchmarks/bench_pores.py
"""


def image(size):
    """A larger piece of the same kind of rock, with grains as many voxels across."""
    grains = round(GRAINS * (size / SIZE) ** 3)
    return pores.cement(pores.pack(size, grains=grains), PHI).pore


def ours(brine):
    return 1 / pores.conductivity(brine, progress=False)


def race(solvers, brine, repeats):
    """Each solver's answer and best time. They take turns, after one run to warm up."""
    answers, best = [solve(brine) for solve in solvers], [np.inf] * len(solvers)
    for _ in range(repeats):
        for i, solve in enumerate(solvers):
            start = time.perf_counter()
            solve(brine)
            best[i] = min(best[i], time.perf_counter() - start)
    return answers, best


def against_porespy():
    try:
        import openpnm  # noqa: F401  (tortuosity_fd needs it)
        import porespy
    except ImportError:
        print(HOW_TO_ADD)
        return []
    logging.disable(logging.WARNING)  # it reports each trimming of isolated pores

    def theirs(brine):
        return porespy.simulations.tortuosity_fd(brine, axis=0).formation_factor

    factors, times = race([ours, theirs], image(SIZE), repeats=5)
    print(f"One {SIZE}³ image of simulated sandstone, porosity {PHI}")
    names = ["pores.conductivity", f"PoreSpy {porespy.__version__} tortuosity_fd"]
    for name, factor, seconds in zip(names, factors, times, strict=True):
        print(f"  {name:30} F = {factor:.4f}  {seconds:6.3f} s")
    speed_up, difference = times[1] / times[0], abs(factors[0] / factors[1] - 1)
    print(
        f"  {speed_up:.1f} times as fast. F differs by {difference:.2%}: PoreSpy's "
        "electrodes\n  run through the end voxels' centres, ours on their faces.\n"
    )
    return [
        (f"at least {LEAST_SPEED_UP} times as fast", speed_up >= LEAST_SPEED_UP),
        (f"F within {MOST_DIFFERENCE:.0%}", difference <= MOST_DIFFERENCE),
    ]


def growth():
    print("Growth with size (memory is the peak that NumPy and SciPy arrays take)")
    print("  image  voxels   time s  memory MB  µs a voxel  bytes a voxel")
    rows = []
    for size in (SIZE, *LARGER):
        brine = image(size)
        _, (seconds,) = race([ours], brine, repeats=2)
        tracemalloc.start()
        ours(brine)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        rows.append((brine.size, seconds, peak))
        print(
            f"  {size:4}³ {(size / SIZE) ** 3:6.1f}× {seconds:8.2f}"
            f" {peak / 1e6:10.0f}"
            f" {1e6 * seconds / brine.size:11.2f} {peak / brine.size:14.0f}"
        )
    logs = np.log(rows)
    for_time, for_memory = np.polyfit(logs[:, 0], logs[:, 1:], 1)[0]
    print(f"  time ∝ voxels^{for_time:.2f}, memory ∝ voxels^{for_memory:.2f}\n")
    return [
        (
            f"time grows no faster than voxels^{MOST_EXPONENT}",
            for_time <= MOST_EXPONENT,
        ),
        ("nor does memory", for_memory <= MOST_EXPONENT),
    ]


if __name__ == "__main__":
    targets = against_porespy() + growth()
    for target, met in targets:
        print(f"{'met' if met else 'MISSED':7}{target}")
    sys.exit(not all(met for _, met in targets))
