"""The Fortran examples print the right answers, with no launcher and on two ranks."""

import math
import re

from harness import BUILD, done_testing, ok, run, skip


def check(name, claim, holds):
    """`holds` gets the numbers that the example prints."""
    program = BUILD / f"doc/examples/fortran/{name}.example"
    if not program.exists():
        skip(f"{name}: {claim}", "built without Fortran")
        return
    alone, together = (run([program], ranks) for ranks in (0, 2))
    numbers = [float(text) for text in re.findall(r"\d+\.?\d*(?:E[-+]\d+)?", alone.stdout)]
    ok(alone.returncode == 0 and not alone.stderr and holds(*numbers), f"{name}: {claim}", alone)
    same = together.returncode == 0 and together.stdout == alone.stdout
    ok(same, f"{name}: on 2 ranks", together)


# tests/examples.py gives the reasons for these bounds.
check("parabola", "4750 pairs", lambda count: count == 4750)
check("walkers", "the energy is 3", lambda energy: abs(energy - 3) < 0.03)
check("poisson", "it finds the exact solution", lambda iterations, error: error < 1e-8)
check("adaptive", "the area is 2 atan 1000", lambda area: abs(area - 3.1395927) < 2e-7)
# A ring has Z = (2 cosh b)^n + (2 sinh b)^n. Ten thousand replicas give errors near 0.015 and 0.04.
RING = math.tanh(1.5)
LOG_Z = 32 * math.log(2 * math.cosh(1.5)) + math.log1p(RING**32)
BONDS = 32 * (RING + RING**31) / (1 + RING**32)
check(
    "annealing",
    "it finds the exact ring",
    lambda z, bonds: abs(z - LOG_Z) < 0.05 and abs(bonds - BONDS) < 0.15,
)

done_testing()
