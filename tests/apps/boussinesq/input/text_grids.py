"""ESRI ASCII, GeoClaw and xyz: small fixtures, then seeded random grids in every layout."""

import random

from harness import done_testing, ok
from rasters import matches, read, reads, refuses

HEAD = "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 0.5\nNODATA_value -1\n"
ROWS = "-100.5 -200 -1\n-300 7 -400\n"
GRID = {
    "unit": "degrees",
    "x": [3, 10.25, 0.5],
    "y": [2, 20.25, 0.5],
    "z": [-300, 7, -400, -100.5, -200, None],
}
TURNED = {"z": [None if z is None else -z for z in GRID["z"]]}


def table(header, points, delimiter=" "):
    return header + "".join(delimiter.join(map(str, point)) + "\n" for point in points)


def points_of(grid):
    (nx, x0, dx), (_, y0, dy) = grid["x"], grid["y"]
    cells = enumerate(grid["z"])
    return [(x0 + k % nx * dx, y0 + k // nx * dy, z) for k, z in cells if z is not None]


def test_esri():
    plain = HEAD + ROWS
    centred = plain.replace("corner 10", "center 10.25").replace("corner 20", "center 20.25")
    geoclaw = "3 ncols\n2 nrows\n1.025D+01 xlower\n20.25 ylower\n0.5 cellsize\n-1 nodata_value\n"
    for name, content in [
        ("a corner origin", plain),
        ("a centre origin", centred),
        ("GeoClaw type 3", geoclaw + ROWS),
        ("GeoClaw type 2", geoclaw + ROWS.replace(" ", "\n")),
        ("capitals, tabs and CRLF", plain.upper().replace(" ", "\t").replace("\n", "\r\n")),
        ("UTF-16", plain.encode("utf-16")),
        ("decimal commas", plain.replace(".", ",")),
        ("a title and blank lines", "Bay of 1990\n\n" + plain.replace("\n", "\n\n")),
        ("the default marker", plain.replace("NODATA_value -1\n", "").replace("-1\n", "-9999\n")),
        ("nan as the marker", plain.replace("-1\n", "nan\n")),
        (
            "a rounded marker",
            HEAD.replace("-1", "-3.402823e38") + ROWS.replace(" -1", " -3.4028235e38"),
        ),
    ]:
        reads(name, content, GRID)
    for sizes in ["dx 0.5\ndy 2", "0.5 2 cellsize"]:
        reads("oblong cells", plain.replace("cellsize 0.5", sizes), {"y": [2, 21, 2]})
    reads("projected", plain.replace(" 20\n", " 4e6\n"), {"unit": "metres"})
    reads("--positive down", plain, TURNED, "--positive", "down")
    reads("feet", plain, {"z": [z and z * 0.3048 for z in GRID["z"]]}, "--height-unit", "ft")
    tank = HEAD + "-0.2 -0.2 -0.1\n" * 2
    reads("a tank", tank, {"unit": "metres"}, "--coordinates", "metres")
    reads("--no-data", plain.replace("-200 -1", "-200 -32768"), GRID, "--no-data", -32768)
    for content, message in [
        (tank, "degrees or metres; say which with --coordinates"),
        (HEAD + ROWS.replace("-", ""), "--positive down"),
        (plain.replace("-200 -1", "-200 -32768"), "--no-data -32768"),
        (plain.replace(" 7 ", " 7x "), ':8: "7x" is not a number'),
        (HEAD + "-100 -200 -300 -400\n-500 -600\n", ":7: this row does not have the 3 values"),
        (HEAD + "-100 -200\n" * 3, "ncols and nrows are swapped"),
        (HEAD + "-100 -200 -300\n", "promises 3 x 2 values, and there are 3"),
        (plain + "-100 -200 -300\n", "and there are 9"),
        (plain.replace("-300", "-1,300"), ":8: a comma could be decimal or separate thousands"),
        (plain.replace("cellsize 0.5\n", ""), "the header ends without cellsize"),
        (plain.replace("size 0.5", "size -0.5"), "cellsize must be above 0"),
        (plain.replace("nrows", "ncols"), ":2: ncols repeats"),
        (plain.replace("ncols 3", "ncols 2.5"), "cannot have 2.5 x 2 cells"),
        (plain.replace("ncols 3", "ncols 1e15"), "pass the limit"),
        (plain.replace("s 3", "s 15000").replace("s 2", "s 15000"), "too short"),
        (HEAD.replace(" 20\n", " 4e6\n") + "-1 -1 -1\n" * 2, "no cell has data"),
        (b"II*\0\1\2", "it is a TIFF"),
        (b"\x93NUMPY\1", "it is a NumPy file"),
        (b"<VRTDataset>", "a GDAL virtual file"),
        ("", "it is empty"),
    ]:
        refuses(content, message)
    refuses(plain, "has no cell within --crop", "--crop", "50,60,20,21")


def test_xyz():
    points = points_of(GRID)
    swapped = [(y, x, z) for x, y, z in points]
    depths = [(x, y, abs(z)) for x, y, z in points]
    reads("xyz with a point absent", table("", points), GRID)
    reads("headings give the order", table("Lat;Lon;Elevation\n", swapped, ";"), GRID)
    reads("a repeat and a NaN", table("", [*points, points[0], (11.25, 20.75, "NaN")]), GRID)
    sunk = {"z": [z and -abs(z) for z in GRID["z"]]}
    reads("a column of depths", table("x,y,depth\n", depths, ","), sunk)
    reads("depths below 0", table("x,y,depth\n", [(x, y, -z) for x, y, z in depths], ","), sunk)
    reads(
        "units in headings",
        table("x (km),y (km),z (cm)\n", points, ","),
        {"unit": "km", "z": [z and z / 100 for z in GRID["z"]]},
    )
    seam = [(x, y, -1000 - x) for y in (0, 1) for x in (-179.5, -178.5, 178.5, 179.5)]
    reads(
        "points across the date line",
        table("", seam),
        {"x": [4, 178.5, 1], "z": [-1178.5, -1179.5, -820.5, -821.5] * 2},
    )
    for content, message in [
        (table("x y depth\n", points), "--positive down or --positive up"),
        (table("", [(y, x + 130, z) for x, y, z in points]), "latitude seems to come before"),
        (table("", [*points, (10.25, 20.25, -1)]), ":6: this point has the value -1"),
        (table("", [*points, (10.42, 20.25, -1)]), "evenly spaced"),
        (table("", [*points, (11.25, 20.75, -9999)]), "--no-data -9999"),
        (table("", [(*point, 1) for point in points]), "three bare columns"),
    ]:
        refuses(content, message)


def test_resampling():
    head = "ncols 4\nnrows 2\nxllcorner 1000\nyllcorner 0\ncellsize 10\n"
    slope = head + "-10 -20 -30 -40\n" * 2
    reads("coarser is the mean", slope, {"x": [2, 1010, 20], "z": [-15, -35]}, "--grid", "2,1")
    reads("thirds keep the volume", slope, {"z": [-12.5, -25, -37.5]}, "--grid", "3,1")
    finer = [-10, -12.5, -17.5, -22.5, -27.5, -32.5, -37.5, -40]
    reads("finer is linear", slope, {"z": finer}, "--grid", "8,1")
    holes = head + "nan nan nan -40\nnan -20 -30 -50\n"
    reads("holes are not averaged in", holes, {"z": [None, -40]}, "--grid", "2,1")


def random_grid(rng):
    nx, ny, step = rng.randint(2, 9), rng.randint(2, 9), rng.choice([1 / 240, 0.01, 0.25])
    z = [round(rng.uniform(-5000, -100), rng.randint(0, 2)) for _ in range(nx * ny)]
    z[rng.randrange(nx * ny)] = 25
    if min(nx, ny) > 2:
        z[nx + 1] = None
    x, y = rng.uniform(-180, 350), rng.uniform(-80, 80)
    return {"unit": "degrees", "x": [nx, x, step], "y": [ny, y, step], "z": z}


def as_esri(grid, rng):
    (nx, x, step), (ny, y, _) = grid["x"], grid["y"]
    word, shift = rng.choice([("llcorner", step / 2), ("llcenter", 0), ("lower", 0)])
    head = [("ncols", nx), ("nrows", ny), (f"x{word}", x - shift), (f"y{word}", y - shift)]
    head += [("cellsize", step), ("nodata_value", -99999)]
    order, between = rng.choice([1, -1]), rng.choice([" ", "\t", "\n"])
    rows = [[z or -99999 for z in grid["z"][j * nx : (j + 1) * nx]] for j in reversed(range(ny))]
    return table(table("", [pair[::order] for pair in head]), rows, between)


def as_xyz(grid, rng):
    points = [(f"{x:.10f}", f"{y:.10f}", z) for x, y, z in points_of(grid)]
    rng.shuffle(points)
    delimiter = rng.choice(" \t,;")
    return table(rng.choice(["", delimiter.join(["lon", "lat", "z\n"])]), points, delimiter)


def cropped(grid, rng):
    """A crop in either convention, and the cells that it must give."""
    (nx, x, step), (ny, y, _) = grid["x"], grid["y"]
    i, j, turn = (
        rng.randrange(nx - 1),
        rng.randrange(ny - 1),
        rng.choice([0, -360 if x > 0 else 360]),
    )
    west, south = x + turn + i * step, y + j * step
    z = [value for k, value in enumerate(grid["z"]) if k % nx >= i and k // nx >= j]
    crop = f"{west - step / 3},{west + 5},{south - step / 3},90"
    return crop, {"x": [nx - i, west, step], "y": [ny - j, south, step], "z": z}


def test_random_grids():
    rng = random.Random(1)
    for layout in (as_esri, as_xyz):
        wrong = []
        for _ in range(200):
            grid = random_grid(rng)
            text = layout(grid, rng).replace("\n", rng.choice(["\n", "\r\n", "\r"]))
            content = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
            crop, part = cropped(grid, rng)
            for found, expected in [(read(content), grid), (read(content, "--crop", crop), part)]:
                if not matches(found, expected):
                    wrong.append(f"{text!r}\n{found}\n{expected}")
        ok(
            not wrong,
            f"200 random grids {layout.__name__}, whole and cropped",
            "\n".join(wrong[:2]),
        )


test_esri()
test_xyz()
test_resampling()
test_random_grids()
done_testing()
