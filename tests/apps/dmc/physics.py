"""Exact results, and the checks against them that every kernel must pass."""

import math

from harness import ok
from runs import dmc, rows

# Two spheres in a spherical trap, from the radial equation.
PAIR = {0.00433: 3.0034585, 0.0433: 3.0349153, 0.433: 3.3827048}
# Ten of diameter 0.00433, from the Gross-Pitaevskii equation with the Lee-Huang-Yang term.
TEN, TEN_ALLOWANCE = 15.1536, 0.0005


def check_energy(name, arguments, exact, largest_error, allowance=0, bars=3, **options):
    run = dmc(arguments, **options)
    ok(
        abs(run.energy - exact) <= bars * run.energy_error + allowance
        and run.energy_error <= largest_error
        and run.reliable,
        f"{name}: {run.energy:.7f} +/- {run.energy_error:.7f} against {exact:.7f}",
        run.stderr,
    )
    return run


def check_ideal_density(name, run, particles):
    """The density is N exp(-r^2) / pi^(3/2)."""
    shells = rows(run.out / "density.csv")
    half = float(shells[0]["r"])
    inside = worst = volume_error = 0
    for shell in shells:
        outer = float(shell["r"]) + half
        inside += float(shell["particles"]) / particles
        exact = math.erf(outer) - 2 * outer * math.exp(-outer * outer) / math.sqrt(math.pi)
        worst = max(worst, abs(inside - exact))
        volume = 4 / 3 * math.pi * (outer**3 - (outer - 2 * half) ** 3)
        volume_error += abs(float(shell["density"]) * volume - float(shell["particles"]))
    # Kolmogorov's 0.1 % bound for 40,000 independent positions, fewer than these runs have.
    ok(worst < 0.01 and volume_error < 1e-6, f"{name}: the density is Gaussian", worst)
