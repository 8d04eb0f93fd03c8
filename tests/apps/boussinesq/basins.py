"""Small inputs for `funcentric boussinesq`."""

import math
import sys

import harness

sys.path.append(str(harness.SOURCE / "tests/apps"))  # for running.py
from running import rows  # noqa: E402

FOLDER = harness.scratch()


def write(name, content, encoding="utf-8"):
    (FOLDER / name).write_text(content, encoding=encoding)
    return FOLDER / name


def esri(name, nx, ny, west, south, step, height):
    """`height` gets the coordinates of each cell's centre."""
    head = f"ncols {nx}\nnrows {ny}\nxllcorner {west}\nyllcorner {south}\ncellsize {step}\n"
    lines = (
        " ".join(repr(height(west + (i + 0.5) * step, south + (j + 0.5) * step)) for i in range(nx))
        for j in reversed(range(ny))
    )
    return write(name, head + "\n".join(lines) + "\n")


def island_height(x, y):
    return -800 + 1000 * math.exp(-((x - 180.05) ** 2 + (y - 60.08) ** 2) / 0.02**2)


# It lies across the date line, where a cell is about 279 m wide and 557 m high.
ISLAND = esri("island.asc", 48, 30, 179.9, 60, 0.005, island_height)
ON_ISLAND = ["boussinesq", "--bathymetry", ISLAND]
HUMP = ["--hump", "179.98,60.06,0.5,1500"]


class Waves:
    """A finished run, with the record and the summary row of its first gauge."""

    def __init__(self, *words, gauge=None, **options):
        self.out = harness.scratch()
        if gauge:
            (self.out / "g").write_text("name,x,y\ng,{},{}\n".format(*gauge))
            words = [*words, "--gauges", self.out / "g"]
        self.result = harness.funcentric("boussinesq", "--out", self.out, *words, **options)
        assert self.result.returncode == 0, self.result
        self.said = self.result.stderr
        if gauge:
            self.record = [(float(r["time"]), float(r["g"])) for r in rows(self.out / "gauges.csv")]
            (row,) = rows(self.out / "gauge_summary.csv")
            self.gauge = {key: float(text or "nan") for key, text in row.items() if key != "name"}

    def field(self, name):
        import netCDF4

        with netCDF4.Dataset(self.out / "fields.nc") as fields:
            return fields[name][:].filled(math.nan)
