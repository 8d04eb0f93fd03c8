"""The Python examples print the right answers, with no launcher and on two ranks."""

import importlib.util
import re

from harness import SOURCE, done_testing, has_library, ok, skip
from package import need, python


def check(name, claim, holds):
    program = SOURCE / f"doc/examples/{name}.py"
    alone = python(program)
    printed = map(float, re.findall(r"\d[\d.e+-]*", alone.stdout))
    ok(alone.returncode == 0 and holds(*printed), f"{name}.py: {claim}", alone)
    shuffled = python(program, ranks=2, FUNCENTRIC_BALANCE="shuffle")
    same = (shuffled.returncode, shuffled.stdout) == (0, alone.stdout)
    ok(same, f"{name}.py: the same on 2 ranks", shuffled)


need("numpy")
check("parabola", "4750 pairs", lambda count: count == 4750)
# 1000 walkers over 13.5 time units give a standard error near 0.023, scaled from the C example.
check("walkers", "the energy is 3", lambda energy: abs(energy - 3) < 0.08)
# The mean potential has a spread of 1.9 and forgets itself in 0.5 time units: an error near 0.005.
check("numpy_dmc", "the energy is 2.004", lambda energy: abs(energy - 2.00396) < 0.015)
# Knowing nothing, the error would be the spread of x, which is 0.73. filters.py checks the rest.
check("volatility", "it follows the hidden level", lambda likelihood, error: error < 0.6)
# Five points are exact for this solution.
check("poisson", "it finds the exact solution", lambda iterations, error: error < 1e-8)
if importlib.util.find_spec("skfem") and has_library("KLU") and has_library("METIS"):
    check(
        "finite_elements",
        "it matches a direct solve",
        lambda count, error: count <= 25 and error < 1e-8,
    )
else:
    skip("finite_elements.py", "it needs scikit-fem, KLU and METIS")
done_testing()
