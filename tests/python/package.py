"""Running Python programs against the package in the source tree."""

import importlib.util
import sys

from harness import BUILD, SOURCE, done_testing, run, skip

PROJECT = SOURCE / "lib/python"
LIBRARY = BUILD / ".libs/libfuncentric.so.0"
ENVIRONMENT = {
    "PYTHONPATH": f"{PROJECT}:{SOURCE / 'tests'}",
    "FUNCENTRIC_LIBRARY": str(LIBRARY),
    "OPENBLAS_NUM_THREADS": "1",
    "PYTHONUNBUFFERED": "",
}


def need(*modules):
    """Ends the test file with a skip unless all the modules are there."""
    for module in modules:
        if not importlib.util.find_spec(module):
            skip("the Python package", f"no {module}")
            done_testing()


def python(*arguments, ranks=0, **variables):
    return run([sys.executable, *arguments], ranks, {**ENVIRONMENT, **variables}, timeout=60)
