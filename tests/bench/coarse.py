"""The coarse level on Poisson's equation with 256 x 256 points on two ranks, beside PETSc."""

import statistics
import sys
from pathlib import Path

from harness import SOURCE
from measure import conclude, numbers, petsc_environment, report

sys.path.append(str(SOURCE / "tests/python"))
from package import ENVIRONMENT  # noqa: E402

PROGRAM = [sys.executable, Path(__file__).with_name("coarse_solves.py")]
PETSC = petsc_environment()
VARIABLES = {**ENVIRONMENT, **(PETSC or {})}
VARIABLES["PYTHONPATH"] += f":{SOURCE / 'tests/python'}"


def measure(kind, parts, method):
    if PETSC is None and method != "funcentric":
        return
    runs = [numbers([*PROGRAM, kind, parts, method], ranks=2, env=VARIABLES) for _ in range(3)]
    _, iterations, rounds, error = runs[0]
    report(f"{method}: iterations", iterations, at_most=25 if method == "funcentric" else None)
    if method == "funcentric":
        report("  rounds of solves with the set-up", iterations + rounds, at_most=60)
    report("  true error", error, at_most=1e-8)
    report("  time", 1e3 * statistics.median(run[0] for run in runs), "ms")


for kind in "grid", "mesh":
    print(f"The {kind}, by multigrid")
    measure(kind, 0, "gamg")
    for parts in 4, 16, 64, 256, 1024:
        print(f"The {kind} in {parts} subdomains")
        for method in "funcentric", "asm":
            measure(kind, parts, method)
conclude()
