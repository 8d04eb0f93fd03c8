"""Runs the bathymetry reader. An axis is [count, first, step]; z starts in the south-west."""

import itertools
import json
import math
import subprocess

from harness import BUILD, ok, scratch

FOLDER = scratch()
NAMES = itertools.count()
READER = subprocess.Popen(
    [BUILD / "tests/apps/boussinesq/input/show_raster"],
    stdin=subprocess.PIPE,
    stdout=subprocess.PIPE,
    encoding="utf-8",
)


def new_path():
    """With no suffix, since the content alone must tell the format."""
    return FOLDER / f"grid{next(NAMES)}"


def write(content):
    path = new_path()
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(source, *flags):
    """The grid in a file or in text, or the message that refuses it."""
    path = write(source) if isinstance(source, (str, bytes)) else source
    print(path, *flags, sep="\t", file=READER.stdin, flush=True)
    answer = READER.stdout.readline()
    return answer if answer.startswith("refused") else json.loads(answer)


def near(found, expected, tolerance):
    return len(found) == len(expected) and all(
        a is b if None in (a, b) else math.isclose(a, b, rel_tol=1e-12, abs_tol=tolerance)
        for a, b in zip(found, expected, strict=True)
    )


def matches(found, expected, tolerance=1e-9):
    return isinstance(found, dict) and all(
        found[key] == value if key == "unit" else near(found[key], value, tolerance)
        for key, value in expected.items()
    )


def reads(name, source, expected, *flags, tolerance=1e-9):
    found = read(source, *flags)
    ok(matches(found, expected, tolerance), name, f"{found!s:.600}\nexpected {expected!s:.600}")


def refuses(source, message, *flags):
    found = read(source, *flags)
    ok(isinstance(found, str) and message in found, f"refused: {message}", f"{found!s:.600}")
