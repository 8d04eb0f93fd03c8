"""The manual's examples print the right answers, with no launcher and on two ranks."""

import re

from harness import BUILD, done_testing, has_library, ok, run, skip


def check(name, claim, holds):
    """`holds` gets the numbers that the example prints."""
    alone, together = (run([BUILD / f"doc/examples/{name}.example"], ranks) for ranks in (0, 2))
    numbers = [float(text) for text in re.findall(r"-?\d+\.?\d*(?:e[-+]\d+)?", alone.stdout)]
    ok(alone.returncode == 0 and holds(*numbers), f"{name}: {claim}", alone)
    ok(
        together.returncode == 0 and together.stdout == alone.stdout,
        f"{name}: on 2 ranks",
        together,
    )


check("parabola", "4750 pairs", lambda count: count == 4750)
check("optimiser", "the least is at 1.4616321", lambda place: abs(place - 1.4616321) < 2e-6)
# The potential has variance 6 and forgets itself in about 0.5 time units, so 4000 walkers over
# 27 time units give a standard error near 0.008.
check("walkers", "the energy is 3", lambda energy: abs(energy - 3) < 0.03)
# The posterior's width is 0.77, and about 50,000 of the particles count: 0.0035 a step.
# Each step adds a variance of about 1 / 50,000 to the log-likelihood: 0.03 in all.
check(
    "particle_filter",
    "it follows the Kalman filter",
    lambda distance, found, exact: distance < 0.007 and abs(found - exact) < 0.1,
)
# Five points are exact for this solution, so only the iterations leave an error.
check("poisson", "it finds the exact solution", lambda iterations, error: error < 1e-8)
# The lower branch of Bratu's problem at lambda = 6 has 0.7971 at the centre.
if has_library("KLU") and has_library("METIS"):
    check(
        "bratu",
        "it finds the known value",
        lambda count, centre: count <= 30 and abs(centre - 0.7971) < 1e-4,
    )
else:
    skip("bratu", "it needs KLU and METIS")

done_testing()
