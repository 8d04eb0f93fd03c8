"""Boussinesq waves: parallel efficiency, the dispersive solve against PETSc, and growth with size.

Arguments choose among the parts: efficiency, petsc, size.
"""

import os
import sys
from functools import partial
from itertools import product
from statistics import median

from harness import BUILD, SOURCE, scratch
from measure import conclude, medians, numbers, petsc_environment, report

BENCH = BUILD / "tests/bench/boussinesq.bench"
SURFACES = {"hump": "the hump", "sea": "short waves everywhere"}
FEW = int(os.environ.get("BENCH_REPEATS", "3"))
LAYOUTS = {"1 worker": (0, 1), "2 workers": (0, 2), "2 ranks": (2, 1)}


def bench(layout, *arguments):
    ranks, workers = LAYOUTS[layout]
    return numbers([BENCH, *arguments], ranks=ranks, env={"STARPU_NCPU": str(workers)})


def seconds(layout, *arguments):
    return bench(layout, *arguments)[0]


def efficiency():
    print("The hump on 1000 x 1000 cells, 40 steps")
    memory = []

    def timed(layout):
        elapsed, megabytes, *_ = bench(layout, "steps", "hump", 1000, 40)
        memory.append(megabytes)
        return elapsed

    times = medians({layout: partial(timed, layout) for layout in LAYOUTS}, FEW)
    for layout, elapsed in times.items():
        report(layout, elapsed, "s")
    for layout, aim in ("2 workers", 92), ("2 ranks", 92):
        report(f"efficiency on {layout}", 50 * times["1 worker"] / times[layout], "%", at_least=aim)
    report("peak memory of a process", max(memory), "MB", at_most=200)


def petsc():
    env = petsc_environment()
    if env is None:
        print("Skipped the comparison with PETSc: it needs petsc4py and SciPy")
        return
    system = scratch() / "system"
    peer = [sys.executable, SOURCE / "tests/bench/boussinesq_petsc.py", system]
    for surface, layout in product(SURFACES, ("1 worker", "2 ranks")):
        print(f"One dispersive solve on 1000 x 1000 cells: {SURFACES[surface]}, {layout}")
        turns = [
            bench(layout, "solve", surface, 1000, system)
            + numbers(peer, ranks=LAYOUTS[layout][0], env=env)
            for _ in range(FEW)
        ]
        ours, iterations, gmres, cg, *residuals = map(median, zip(*turns, strict=True))
        for name, elapsed, residual in zip(
            ("ASM-GMRES", "CG-ICC", "funcentric"), (gmres, cg, ours), residuals, strict=True
        ):
            report(name, 1e3 * elapsed, "ms")
            report("  its true residual", residual, at_most=1e-8)
        report("  its Schwarz iterations", iterations)
        report("times faster than the better", min(gmres, cg) / ours, at_least=4)


def size():
    print("Ten times the cells: the hump on 1 worker, 5 steps")
    sides, memory = (16, 632, 2000), {}

    def timed(side):
        elapsed, memory[side], *_ = bench("1 worker", "steps", "hump", side, 5)
        return elapsed

    times = medians({side: partial(timed, side) for side in sides}, FEW)
    empty, small, large = sides
    report(f"{small} x {small}", times[small], "s")
    report(f"{large} x {large}", times[large], "s")
    report("ratio of times", times[large] / times[small], at_most=12)
    growth = (memory[large] - memory[empty]) / (memory[small] - memory[empty])
    report(f"ratio of memory beyond the first {memory[empty]:.0f} MB", growth, at_most=12)


PARTS = {part.__name__: part for part in (efficiency, petsc, size)}
for chosen in sys.argv[1:] or PARTS:
    PARTS[chosen]()
conclude()
