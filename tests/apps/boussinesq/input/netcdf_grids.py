"""NetCDF bathymetry, written by netCDF4-python."""

import random

from harness import done_testing, ok, skip
from rasters import matches, new_path, read, reads, refuses, write

try:
    import netCDF4
    import numpy as np
except ImportError:
    skip("NetCDF bathymetry", "needs netCDF4 and NumPy")
    done_testing()

EAST, NORTH = {"units": "degrees_east"}, {"units": "degrees_north"}
AXES = {"lat": ([20, 20.5], NORTH), "lon": ([10, 10.5, 11], EAST)}
Z = [[-300, 8, -400], [-100, -200, -500]]
GRID = {"unit": "degrees", "x": [3, 10, 0.5], "y": [2, 20, 0.5], "z": Z[0] + Z[1]}


def dataset(axes, variables, kind="NETCDF4"):
    """Both map a name to values and attributes. The variables lie along all the axes."""
    path = new_path()
    with netCDF4.Dataset(path, "w", format=kind) as file:
        for name, (values, _) in axes.items():
            file.createDimension(name, len(values))
        for name, (values, attributes) in {**axes, **variables}.items():
            attributes = dict(attributes)
            variable = file.createVariable(
                name,
                attributes.pop("type", "f8"),
                (name,) if name in axes else tuple(axes),
                fill_value=attributes.pop("_FillValue", None),
            )
            variable.setncatts(attributes)
            if values is not None:
                variable[:] = values
    return path


def test_meanings():
    depths = -np.array(Z)
    for name, attributes, values in [
        ("anything", {}, Z),
        ("anything", {"positive": "down"}, depths),
        ("b", {"standard_name": "sea_floor_depth_below_geoid"}, depths),
        ("z", {"units": "km"}, np.array(Z) / 1000),
        ("z", {"type": "i1", "_Unsigned": "true", "scale_factor": 4, "add_offset": -600}, Z),
    ]:
        reads(f"{name} with {attributes}", dataset(AXES, {name: (values, attributes)}), GRID)
    reads("a time of length 1", dataset({"time": ([0], {}), **AXES}, {"z": ([Z], {})}), GRID)
    bare = {"row": (AXES["lat"][0], {}), "column": (AXES["lon"][0], {})}
    reads("axes without attributes", dataset(bare, {"z": (Z, {})}), GRID)
    plane = {name: (values, {"units": "m"}) for name, (values, _) in bare.items()}
    reads("axes in metres", dataset(plane, {"z": (Z, {})}), {"unit": "metres"})
    marked = dataset(AXES, {"z": (Z, {"type": "f4", "missing_value": 8})})
    reads("missing_value", marked, {"z": [-300, None, -400, *Z[1]]})
    reads("a grid beside others", dataset(AXES, {"tid": (depths, {}), "elevation": (Z, {})}), GRID)
    two = dataset(AXES, {"a": (depths, {}), "b": (Z, {})})
    reads("--variable", two, GRID, "--variable", "b")
    refuses(two, "its grids are a, b; choose one with --variable")
    refuses(two, "its grids are a, b", "--variable", "c")
    refuses(dataset(AXES, {"depth": (depths, {})}), "--positive down or --positive up")
    refuses(dataset(AXES, {"z": (Z, {"units": "K"})}), "--height-unit")
    refuses(dataset(AXES, {"z": (None, {})}), "no cell has data")
    refuses(dataset(AXES, {}), "no variable is a single grid")
    refuses(dataset({**AXES, "lon": ([10, 10.5, 12], EAST)}, {"z": (Z, {})}), "not evenly spaced")
    for kind in ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET"]:
        whole = dataset(AXES, {"z": (Z, {})}, kind).read_bytes()
        refuses(write(whole[:-1]), "shorter than its header says")
    refuses(write(two.read_bytes()[:-100]), "cannot read it as NetCDF")


def test_globe():
    def height(longitudes):
        return [-1000.0 - x % 360 for x in longitudes] * 2

    for name, longitudes in [
        ("0 to 360", range(0, 360, 10)),
        ("-180 to 180 with both ends", range(-180, 181, 10)),
        ("east to west", range(350, -1, -10)),
        ("with a jump", [*range(90, 180, 10), *range(-180, 90, 10)]),
    ]:
        values = np.reshape(height(longitudes), (2, -1))
        path = dataset({**AXES, "lon": (list(longitudes), EAST)}, {"z": (values, {})})
        for west, east, end in [
            (160, -160, 200),
            (-200, -160, -160),
            (340, 20, 380),
            (70, 110, 110),
        ]:
            expected = {"x": [5, west, 10], "z": height(range(west, end + 1, 10))}
            reads(f"{name}: {west} to {east}", path, expected, "--crop", f"{west},{east},0,90")

    axes = {"lat": (np.linspace(-89, 89, 40000), NORTH), "lon": (np.arange(72000) / 200, EAST)}
    huge = dataset(axes, {"z": (None, {"type": "i2"})})
    refuses(huge, "72000 x 40000 cells pass the limit")
    refuses(huge, "no cell within --crop has data", "--crop", "10,10.1,0,0.1")


def random_file(rng):
    nx, ny = rng.randint(2, 7), rng.randint(2, 7)
    x, y = rng.randint(-180, 350), rng.randint(-80, 80)
    z = np.ma.array([[rng.randint(-9000, -100) / 2 for _ in range(nx)] for _ in range(ny)])
    z[rng.randrange(ny), rng.randrange(nx)] = np.ma.masked
    grid = {"unit": "degrees", "x": [nx, x, 0.25], "y": [ny, y, 0.5], "z": z.ravel().tolist()}
    east, north = rng.choice([1, -1]), rng.choice([1, -1])
    z = z[::north, ::east]
    along_y, along_x = rng.choice(
        [
            [("LAT", {}), ("Longitude", {})],
            [("u", NORTH), ("v", EAST)],
            [("p", {"axis": "Y"}), ("q", {"axis": "X"})],
        ]
    )
    axes = [
        (along_y[0], ((y + np.arange(ny) / 2)[::north], along_y[1])),
        (along_x[0], ((x + np.arange(nx) / 4)[::east], along_x[1])),
    ]
    if rng.random() < 0.5:
        axes, z = axes[::-1], z.T
    packed = {"type": "i2", "scale_factor": 0.5, "add_offset": -2000.0}
    storage = rng.choice(
        [{}, {"type": "f4", "_FillValue": 1e20}, packed, {**packed, "_FillValue": 32767}]
    )
    name, values = rng.choice([("ROSE", z), ("depth", -z), ("Band1", z)])
    kind = rng.choice(["NETCDF4", "NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"])
    return dataset(dict(axes), {name: (values, storage)}, kind), grid


def test_random_files():
    rng = random.Random(1)
    results = [(read(path), grid) for path, grid in (random_file(rng) for _ in range(100))]
    wrong = [result for result in results if not matches(*result)]
    ok(not wrong, "100 random files: any names, order, packing and format", wrong[:2])


test_meanings()
test_globe()
test_random_files()
done_testing()
