"""--pure and --condensate against exact results. Seeds are fixed, and bounds are three errors."""

import importlib.util
import math

import harness
from harness import ok
from physics import PAIR
from runs import dmc, rows

if not importlib.util.find_spec("scipy"):
    harness.skip("pure estimates", "no SciPy")
    harness.done_testing()
import numpy
from pair import Pair

DIAMETER = 0.433
exact = Pair(DIAMETER)
ok(abs(exact.energy - PAIR[DIAMETER]) < 1e-5, "the quadrature has the known energy", exact.energy)
ok(abs(Pair(1e-9).condensate_fraction() - 1) < 1e-4, "and finds an ideal gas wholly condensed")


def check(name, run, key, value, largest_error):
    found, error = getattr(run, key), getattr(run, f"{key}_error")
    ok(
        abs(found - value) <= 3 * error <= 3 * largest_error,
        f"{name}: {key} is {found:.5f} +/- {error:.5f} against {value:.5f}",
    )


def check_profiles(name, run):
    """Neighbouring bins are not independent, so chi^2 may reach twice the bins."""
    for profile in "density", "axial", "radial", "pair":
        bins = [row for row in rows(run.out / "pure.csv") if row["profile"] == profile]
        counts, errors = (
            numpy.array([float(row[key]) for row in bins]) for key in ("count", "count_error")
        )
        edges = 2 * float(bins[0]["r"]) * numpy.arange(len(bins) + 1)
        within = (
            exact.pairs_within(edges)
            if profile == "pair"
            else 2 * exact.shares_within(profile, edges)
        )
        full = numpy.diff(within) > 1e-3
        spread = numpy.mean(((counts - numpy.diff(within))[full] / errors[full]) ** 2)
        ok(0.3 < spread < 2, f"{name}: the {profile} profile has chi^2 of {spread:.2f} a bin")


TWO = f"--particles 2 --scattering-length {DIAMETER} --pure --walkers 2000 --steps 20000"
for name, arguments in ("tuned", "--condensate"), ("untuned", "--tuning 0"):
    run = dmc(f"{TWO} {arguments}", workers=2)
    check(name, run, "r2", exact.r2, 0.003)
    check(name, run, "trap_energy", exact.r2, 0.003)
    check(name, run, "kinetic_energy", exact.energy - exact.r2, 0.003)
    check_profiles(name, run)
    if name == "tuned":
        # By the same quadrature, the extrapolation lies 0.0027 too high for such large spheres.
        check(name, run, "condensate_fraction", exact.condensate_fraction() + 0.0027, 0.001)
        ok(
            0 < run.variational_energy - exact.energy < 0.02 and run.reliable,
            "the variational energy lies just above",
            run,
        )
mixed = dmc(TWO.replace("--pure", "--tuning 0").replace("20000", "4000"))
ok(
    mixed.energy_parts == "mixed" and exact.r2 - mixed.trap_energy > 10 * run.r2_error,
    "the untuned mixed estimate is far off",
    mixed,
)
small = dmc("--particles 2 --scattering-length 0.0433 --condensate --walkers 2000", workers=2)
check("smaller spheres", small, "condensate_fraction", Pair(0.0433).condensate_fraction(), 0.0002)

check(
    "an ideal gas, plain",
    dmc("--no-importance --pure --walkers 4000 --timestep 0.05 --steps 4000"),
    "r2",
    1.5,
    0.02,
)
flat = dmc(
    "--particles 3 --lambda 2 --condensate --pure --walkers 300 --timestep 0.02 --steps 4000"
)
check("an ideal gas in a flat trap", flat, "kinetic_energy", 3, 0.02)
ok(
    math.isclose(flat.condensate_fraction, 1) and flat.variational_energy == 6,
    "it is wholly condensed",
    flat,
)

SMALL = "--particles 3 --scattering-length 0.3 --pure --condensate --walkers 200"
SMALL += " --blocks 6 --tuning 36 --warmup 50 --steps 300"


def results(run):
    return (
        run.r2,
        run.condensate_fraction,
        *((run.out / name).read_bytes() for name in ("pure.csv", "trace.csv")),
    )


whole = dmc(f"{SMALL} --timestep 0.1,0.05")
moved = dmc(f"{SMALL} --timestep 0.1,0.05", ranks=3, env={"FUNCENTRIC_BALANCE": "shuffle"})
ok(results(moved) == results(whole), "three ranks give the same bytes")
first = dmc(f"{SMALL} --timestep 0.1 --steps 200 --checkpoint-every 1e-4")
grown = dmc(f"{SMALL} --timestep 0.1,0.05 --resume", out=first.out)
ok(
    results(grown) == results(whole) and grown.resumed,
    "a finished series takes more steps, and one more time step",
)
for arguments, text in [
    (f"{SMALL} --timestep 0.1,0.02", "can only add to its end"),
    (f"{SMALL} --timestep 0.1,0.05".replace("--pure", ""), "--pure"),
]:
    result = harness.funcentric("dmc", *arguments.split(), "--resume", f"--out={first.out}")
    ok(
        result.returncode == 2 and text in result.stderr,
        f"another problem is refused: {text}",
        result,
    )
short = dmc("--pure --steps 100")
ok(
    short.r2 is None and not short.reliable and "too few samples" in short.stderr,
    "a short run says so",
    short,
)
result = harness.funcentric("dmc", "--condensate", "--no-importance", f"--out={harness.scratch()}")
ok(
    result.returncode == 2 and "trial function" in result.stderr,
    "--condensate needs a trial function",
    result,
)
harness.done_testing()
