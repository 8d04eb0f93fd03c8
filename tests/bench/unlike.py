"""Ranks with one and three workers in one job: who gets the work."""

from statistics import median

from harness import BUILD
from measure import REPEATS, conclude, numbers, report

PROGRAM = BUILD / "tests/bench/unlike.bench"
JOB = [PROGRAM, ":", "-np", 1, "env", "STARPU_NCPU=3", PROGRAM]

print("Calls made by the rank with three workers of four; 75 % is in proportion")
runs = [numbers(JOB, ranks=1, env={"STARPU_NCPU": "1"}) for _ in range(REPEATS)]
for pattern, shares in zip(
    ("sweep", "population", "schwarz"), zip(*runs, strict=True), strict=True
):
    report(pattern, 100 * median(shares), "%", at_least=70)
conclude()
