"""Published bathymetry, with no flags, against a reading by NumPy and netCDF4-python."""

from harness import done_testing, outside_data, skip
from rasters import reads

try:
    import netCDF4
    import numpy as np
except ImportError:
    skip("published bathymetry", "needs netCDF4 and NumPy")
    done_testing()


def with_header(path, column, shift):
    nx, ny, x, y, step = np.loadtxt(path, max_rows=5, usecols=column)
    z = np.loadtxt(path, skiprows=6).reshape(int(ny), int(nx))[::-1]
    return x + (np.arange(nx) + shift) * step, y + (np.arange(ny) + shift) * step, z


def points(path):
    x, y, z = np.loadtxt(path).T
    return np.unique(x), np.unique(y), z[np.lexsort((x, y))]


def variables(path, *names):
    with netCDF4.Dataset(path) as file:
        return [file[name][:] for name in names]


def axis(centres):
    return [len(centres), centres[0], (centres[-1] - centres[0]) / (len(centres) - 1)]


def check(name, reading, *flags):
    path = outside_data(f"data/bathymetry/{name}")
    if not path:
        skip(name, "needs FUNCENTRIC_TEST_DATA")
        return
    x, y, z = reading(path)
    expected = {"unit": "degrees", "x": axis(x), "y": axis(y), "z": z.ravel().tolist()}
    reads(" ".join([name, *flags]), path, expected, *flags)


def etopo(path):
    return variables(path, "ETOPO60X", "ETOPO60Y", "ROSE")


def mediterranean(path):
    """It lies across the file's seam at 20 degrees east."""
    x, y, z = etopo(path)
    rows = (y > 30) & (y < 46)
    return np.r_[x[-25:] - 360, x[:16]], y[rows], np.c_[z[rows, -25:], z[rows, :16]]


check("small_crm.asc", lambda path: with_header(path, 1, 0.5))
check("gebco_2022_california.asc", lambda path: with_header(path, 1, 0.5))
check("kahului_sample_1s.tt2", lambda path: with_header(path, 0, 0))
check("MO01.xyz", points)
check("gebco_2025_miami.nc", lambda path: variables(path, "lon", "lat", "elevation"))
check("etopo60.cdf", etopo)
check("etopo60.cdf", mediterranean, "--crop", "-5,36,30,46")
done_testing()
