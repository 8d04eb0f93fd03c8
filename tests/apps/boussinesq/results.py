"""The files of `funcentric boussinesq`: against exact waves, and on any number of cores."""

import math

import harness
from basins import HUMP, ON_ISLAND, esri, island_height, write
from harness import ok
from running import rows, succeeds, summary

COUNTS = ["steps", "continuity_iterations", "bernoulli_iterations", "mass_drift"]
FILES = ["fields.nc", "gauges.csv"]
GAUGES = write("gauges.csv", "Lat;Lon;Station\n60,0625;179,9825;Île\n60,1;-179,9;B\n", "cp1252")
WAVES = [*ON_ISLAND, *HUMP, "--gauges", GAUGES, "--duration", 30, "--output-every", 12]


def run(name, *arguments, **options):
    out = harness.scratch()
    succeeds(name, *arguments, "--out", out, **options)
    return out


def outcome(out):
    found = summary(out)
    return [found[key] for key in COUNTS], [(out / name).read_bytes() for name in FILES]


def test_layouts():
    """The caller looks into the first run's results."""
    arguments = [*WAVES, "--subdomains", "3x2", "--open-sides", "none", "--plane"]
    out = None
    for layout, ranks, workers in harness.LAYOUTS:
        other = run(layout, *arguments, "--workers", workers, ranks=ranks)
        if out:
            ok(outcome(other) == outcome(out), f"{layout}: the same bytes and iterations")
        out = out or other
    found = summary(out)
    ok(
        found["schwarz_iterations"] > 2 * found["steps"] and found["mass_drift"] < 1e-8,
        "the subdomains iterate, and the closed basin keeps its water",
        found,
    )
    shuffled = run("shuffled", *arguments, ranks=3, env={"FUNCENTRIC_BALANCE": "shuffle"})
    ok(
        summary(shuffled)["migrations"] > 0 and outcome(shuffled) == outcome(out),
        "subdomains that move between ranks give the same results and iterations",
        summary(shuffled),
    )
    return out


def test_layouts_on_the_sphere():
    words = [*WAVES, "--subdomains", "3x2"]
    alone = run("the sphere with open sides", *words, "--workers=1")
    shuffled = run("on 3 ranks", *words, ranks=3, env={"FUNCENTRIC_BALANCE": "shuffle"})
    ok(outcome(alone) == outcome(shuffled), "give the same bytes")
    options = ["--output-every=12", "--dt=1.5", "--checkpoint-every=1"]
    out, words = harness.scratch(), [*ON_ISLAND, *HUMP, "--gauges", GAUGES, *options]
    for steps in 25, 50:
        succeeds(f"to step {steps}", *words, f"--steps={steps}", "--resume", "--out", out)
    ok(outcome(out) == outcome(run("unbroken", *words, "--steps=50")), "and so does a resumed run")


def test_default_decomposition():
    case = ["boussinesq", "--case", "hump", "--grid", "600x500", "--steps", 2]
    alone, spread = run("a case", *case, "--workers", 1), run("on 3 ranks", *case, ranks=3)
    chosen = [summary(out)["options"]["subdomains"] for out in (alone, spread)]
    ok(
        chosen[0] == chosen[1] != [1, 1] and outcome(alone) == outcome(spread),
        "the default decomposition does not depend on the machine",
        chosen,
    )


def test_island(out):
    found, table = summary(out), rows(out / "gauges.csv")
    # A degree at 60 north is 55.80 km along the parallel and 111.41 km along the meridian.
    width = 55800 * math.cos(math.radians(60.075)) / 0.5
    ok(
        (found["nx"], found["ny"]) == (48, 30)
        and math.isclose(found["max_depth"], 800)
        and math.isclose(found["dx"], 0.005 * width, rel_tol=2e-4)
        and math.isclose(found["dy"], 0.005 * 111412, rel_tol=2e-4),
        "degrees become metres",
        found,
    )
    first = 0.5 * math.exp(-((0.0025 * width) ** 2 + (0.0025 * 111412) ** 2) / 1500**2)
    ok(
        list(table[0]) == ["time", "Île", "B"]
        and len(table) == found["steps"] + 1
        and math.isclose(float(table[0]["Île"]), first, rel_tol=1e-4),
        "gauges.csv has a row for each step, and starts with the hump",
        table[:2],
    )
    try:
        import numpy as np
        import xarray
    except ImportError:
        harness.skip("fields.nc", "needs xarray")
        return
    with xarray.open_dataset(out / "fields.nc") as fields:
        ok(np.allclose(fields.time, [0, 12, 24, found["duration"]]), "the times", fields.time)
        height = np.vectorize(island_height)(*np.meshgrid(fields.lon, fields.lat))
        depth = np.where(height < 0, np.maximum(-height, found["options"]["min_depth"]), np.nan)
        ok(np.allclose(fields.depth, depth, equal_nan=True), "the depth lies where it did")
        ok((fields.surface.isnull() == (height >= 0)).all(), "land has no surface")
        cell = fields.sel(lon=179.9825, lat=60.0625, method="nearest")
        record = [float(row["Île"]) for row in table]
        ok(
            np.allclose([cell.surface[-1], cell.max_height], [record[-1], max(record)]),
            "the maps agree with a gauge",
            cell,
        )
        arrival = fields.arrival_time
        ok(
            0 < cell.arrival_time <= found["dt"] < arrival.max() <= found["duration"],
            "the wave arrives at the hump first",
            arrival,
        )


def test_standing_wave():
    """In a basin 100 m long, cos(kx) swings with w^2 = g H k^2 / (1 + epsilon (kH)^2 / 3)."""
    k, depth = 2 * math.pi / 100, 10
    floor = esri("flat.asc", 10, 1, 1000, 500, 10, lambda x, y: depth)
    surface = esri("cosine.asc", 240, 24, 990, 499, 0.5, lambda x, y: math.cos(k * x))
    words = ["--bathymetry", floor, "--positive", "down", "--surface", surface, "--grid", "100x3"]
    words += ["--gauges", write("middle.txt", "M 1050.5 505\n"), "--open-sides", "none"]
    words += ["--alpha", 0, "--dt", 0.05, "--duration", 10, "--min-depth", 1]
    for epsilon in (0, 1):
        out = run(f"--epsilon {epsilon}", "boussinesq", *words, "--epsilon", epsilon)
        omega = k * math.sqrt(9.81 * depth / (1 + epsilon * (k * depth) ** 2 / 3))
        table = rows(out / "gauges.csv")
        error = max(
            abs(float(row["M"]) - math.cos(k * 1050.5) * math.cos(omega * float(row["time"])))
            for row in table
        )
        # The grid's error in phase is w t (k dx)^2 / 24 = 0.001.
        ok(len(table) == 201 and error < 0.002, "a --surface swings as it should", error)


test_island(test_layouts())
test_layouts_on_the_sphere()
test_default_decomposition()
test_standing_wave()
harness.done_testing()
