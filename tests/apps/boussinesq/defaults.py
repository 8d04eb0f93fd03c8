"""The defaults of `funcentric boussinesq` on beds that are hard for them, and its warnings."""

import math

from basins import Waves, esri, write
from harness import done_testing, ok

G = 9.81


def test_shelf():
    bed = esri(
        "shelf.asc", 400, 1, 0, 0, 500, lambda x, y: -min(200, max(20, 200 - (x - 60e3) / 100))
    )
    words = ["--bathymetry", bed, "--hump=20e3,250,10,8000", "--duration=6500"]
    run = Waves(*words, "--alpha=0", gauge=(120e3, 250))
    slope = 2 * 100 * (200**0.5 - 20**0.5) / G**0.5
    exact = 40e3 / (200 * G) ** 0.5 + slope + 42e3 / (20 * G) ** 0.5
    ok(
        abs(run.gauge["first_crest_time"] / exact - 1) < 0.015,
        "a shelf keeps its wave speed",
        run.gauge,
    )
    run = Waves(*words, gauge=(120e3, 250))
    ok(
        (run.gauge["depth"], run.gauge["model_depth"], round(run.gauge["nonlinear_share"], 2))
        == (20, 20, 0.16)
        and "gauge g has a wave of" in run.said
        and "faded to 16 %" in run.said,
        "what is faded there is told",
        run.result,
    )
    run = Waves(*words, "--min-depth=50", gauge=(120e3, 250))
    ok("deepened to 50 m" in run.said and run.gauge["model_depth"] == 50, "and so is deepening")


def test_flume():
    line = " ".join(f"{0.01 * math.exp(-(((i / 10 - 15) / 4) ** 2)):.6g}" for i in range(600))
    for width in 3, 12:
        bed, eta = (
            write("h.txt", ("1 " * 600 + "\n") * width),
            write("eta.txt", f"{line}\n" * width),
        )
        words = ["--bathymetry", bed, "--spacing=0.1", "--positive=down", "--surface", eta]
        run = Waves(*words, "--duration=10", "--alpha=0", "--epsilon=0", gauge=(40, 0.1))
        ok(
            abs(run.gauge["first_crest"] / 0.005 - 1) < 0.002
            and abs(run.gauge["first_crest_time"] - 25 / G**0.5) < 0.03,
            f"bare matrices {width} cells wide keep d'Alembert's wave",
            run.gauge,
        )


def test_makers():
    bed = esri("tank.asc", 160, 160, 0, 0, 0.25, lambda x, y: -1)
    words = ["--bathymetry", bed, "--coordinates=metres", "--alpha=0", "--duration=24"]
    run = Waves(*words, "--maker=south", "--maker-wave=0.01,3", gauge=(0.2, 10))
    crest = max(height for time, height in run.record if time > 20)
    ok(abs(crest / 0.01 - 1) < 0.02, "a maker's wave has its height beside an open side", crest)

    def height(time):
        return 0.01 * math.sin(2.5 * time) * math.exp(-(((time - 7) / 2) ** 2))

    series = write(
        "s.csv",
        "t (s),eta (cm)\n" + "".join(f"{t / 20},{100 * height(t / 20)}\n" for t in range(300)),
    )
    run = Waves(
        *words, "--grid=400x1", "--maker=x=10", "--maker-series", series, gauge=(20, 20), ranks=2
    )
    # Each frequency goes on with the wavenumber that the equations give it.
    omegas = [0.01 * i for i in range(1, 520)]

    def exact(time):
        parts = (
            math.exp(-((w - 2.5) ** 2))
            * math.sin(w * (time - 7 - 10 / math.sqrt(G - w * w / 3)) + 17.5)
            for w in omegas
        )
        return 0.01 * 0.01 * sum(parts) / math.pi**0.5

    error = max(abs(found - exact(time)) for time, found in run.record)
    ok(error < 0.0003, "a record is repeated, and disperses as it should", error)


def test_small_far_wave():
    bed = esri("gap.asc", 200, 41, 0, 0, 1000, lambda x, y: -1000)
    run = Waves(
        "--bathymetry",
        bed,
        "--hump=20e3,20e3,1,5000",
        "--duration=1500",
        "--dt=4",
        gauge=(27e3, 20e3),
    )
    ok(
        0 < run.gauge["arrival_time"] < 10 < run.gauge["first_crest_time"],
        "arrival counts from the first surface",
        run.gauge,
    )
    bed = esri("wide.asc", 120, 40, 0, 0, 1000, lambda x, y: 5 if 40e3 < x < 41e3 else -1000)
    eta = esri(
        "two.asc",
        120,
        40,
        0,
        0,
        1000,
        lambda x, y: (x < 40e3) + 1e-3 * math.exp(-(((x - 70e3) / 5e3) ** 2)),
    )
    run = Waves(
        "--bathymetry", bed, "--surface", eta, "--duration=600", "--epsilon=0", gauge=(110e3, 20e3)
    )
    exact = (40e3 - 5e3 * math.log(20) ** 0.5) / (1000 * G) ** 0.5
    ok(
        abs(run.gauge["arrival_time"] - exact) < 8,
        "a wave of 0.05 % of the source arrives too",
        run.gauge,
    )


def test_warnings():
    wall = esri("wall.asc", 60, 12, 0, 0, 100, lambda x, y: 3 if 3000 < x < 3100 else -10)
    polder = esri(
        "polder.asc",
        40,
        20,
        0,
        0,
        100,
        lambda x, y: -50 if x < 2e3 else -2 if abs(x - 3e3) + abs(y - 1e3) < 500 else 5,
    )
    tilt = esri("tilt.asc", 80, 20, 0, 0, 100, lambda x, y: x / 8000)
    hump = ["--hump=1000,600,0.5,400", "--steps=20"]
    for words, gauge, warning in [
        ([wall, *hump], None, ""),
        ([wall, *hump, "--grid=30x12"], None, "turns 12 cells of land into open water"),
        ([wall, *hump, "--crop=0,9000,0,1200"], None, "--crop reaches beyond"),
        ([wall, *hump, "--crop=0,4000,0,1200"], None, ""),
        ([wall, "--surface", tilt, "--steps=1"], None, "the grid cuts off part of"),
        (
            [polder, "--surface", tilt, "--steps=20"],
            (3e3, 1e3),
            "gauge g is in water that is cut off",
        ),
    ]:
        run = Waves("--bathymetry", *words, gauge=gauge)
        ok(
            warning in run.said if warning else not run.said,
            f"warned of: {warning or 'nothing'}",
            run.said,
        )
    ok({height for _, height in run.record} == {0}, "a polder stays still")
    run = Waves("--bathymetry", polder, *hump)
    ok("Dry land takes the place of 40 cells" in run.result.stdout, "or dry", run.result)
    for seconds, warns in (25, False), (220, True):
        run = Waves("--case=dingemans", "--grid=660x1", f"--duration={seconds}")
        ok(
            ("too short for the equations pile up" in run.said) == warns,
            f"Dingemans's bar after {seconds} s",
            run.said,
        )


def test_globe():
    """The file repeats its first column, as many do."""
    globe = esri("globe.asc", 91, 45, -182, -90, 4, lambda x, y: -4000)
    words = ["--bathymetry", globe, "--duration=30000"]
    over, beside = (Waves(*words, f"--hump={x},10,1,1e6", gauge=(x + 18, 20)) for x in (160, 0))
    apart = max(abs(a[1] - b[1]) for a, b in zip(over.record, beside.record, strict=True))
    ok(
        apart < 1e-6 < 0.1 < over.gauge["highest_crest"] and "ends at 80 degrees" in over.said,
        "a wave crosses the seam of the globe unchanged",
        apart,
    )


test_shelf()
test_flume()
test_makers()
test_small_far_wave()
test_warnings()
test_globe()
done_testing()
