"""Real earthquakes: Okada's uplift against GeoClaw's, and the manual's tsunami against its buoy."""

import importlib.util
import re
import shlex
import shutil

from basins import Waves, esri
from harness import SOURCE, done_testing, funcentric, ok, outside_data, run, scratch, skip
from running import rows

DATA = outside_data("data/tsunami")
if not DATA or not importlib.util.find_spec("netCDF4"):
    skip("real tsunamis", "they need FUNCENTRIC_TEST_DATA and netCDF4")
    done_testing()


def test_uplift(fault, grid):
    import numpy

    lines = (DATA / grid).read_text().splitlines()
    nx, ny, _, west, south, _, step, *_ = (float(line.split()[0]) for line in lines[:9])
    theirs = numpy.loadtxt(lines[-int(ny) :])[::-1]
    bed = esri(
        "flat.asc", int(nx), int(ny), west - step / 2, south - step / 2, step, lambda x, y: -4000
    )
    for option, path, allowed in ("--fault", fault, 0.01), ("--surface", DATA / grid, 1e-6):
        ours = Waves("--bathymetry", bed, option, path, "--steps=0").field("surface")[0]
        error = abs(ours - theirs).max() / theirs.max()
        ok(error < allowed, f"{option} is within {error:.2%} of the largest uplift in {grid}")


def test_chile():
    manual = (SOURCE / "doc/boussinesq.md").read_text().replace("\\\n", "")
    words = shlex.split(re.search(r"^    funcentric (boussinesq .*chile.*)", manual, re.M)[1])
    out = scratch()
    words = [DATA / word if (DATA / word).exists() else word for word in words]
    result = funcentric(*words, f"--out={out}", cwd=SOURCE)
    (buoy,) = rows(out / "gauge_summary.csv")
    record = [
        map(float, line.split()) for line in (DATA / "32412_notide.txt").read_text().splitlines()
    ]
    height, time = max((height, time) for time, height in record if 3600 < time < 13000)
    late, ratio = (float(buoy["first_crest_time"]) - time) / 60, float(buoy["first_crest"]) / height
    ok(
        abs(late) < 4 and abs(ratio - 1) < 0.25 and "warning" not in result.stderr,
        f"the first crest at buoy 32412 is {late:.1f} min late, with {ratio:.2f} of the height",
        result,
    )


def test_gdal():
    if not shutil.which("gdal_translate"):
        return skip("grids through GDAL", "no GDAL")
    import numpy

    source = esri(
        "gdal.asc", 12, 9, -70, -30, 0.25, lambda x, y: -9999 if x > -67.3 else 10 * x + y
    )
    expected = Waves("--bathymetry", source, "--steps=0")
    for driver, name in (
        ("GTiff", "a.tif"),
        ("GSAG", "a.grd"),
        ("GS7BG", "b.grd"),
        ("EHdr", "a.bil"),
    ):
        path = scratch() / name
        run(["gdal_translate", "-of", driver, "-a_nodata", "-9999", source, path])
        found = Waves("--bathymetry", path, "--steps=0")
        same = (
            numpy.allclose(found.field(n), expected.field(n), equal_nan=True)
            for n in ("depth", "lon", "lat")
        )
        ok(all(same), f"{driver} gives the grid that it was made from")
    for system, message in ("EPSG:3857", "not true lengths"), ("EPSG:2235", "--height-unit"):
        run(["gdal_translate", "-a_srs", system, source, path := scratch() / "p.tif"])
        result = funcentric("boussinesq", "--bathymetry", path, "--out", scratch())
        ok(result.returncode == 2 and message in result.stderr, f"{system} is refused", result)


test_uplift(DATA / "alaska1964.csv", "alaska1964_test_data.tt3")
test_uplift(DATA / "tohoku_ucsb.txt", "tohoku_test_data.tt3")
test_uplift(SOURCE / "doc/examples/chile2010.csv", "dtopo_usgs100227.tt3")
test_chile()
test_gdal()
done_testing()
