"""Running Python programs against the package in the source tree."""

import importlib.util
import os
import sys

from harness import BUILD, SOURCE, done_testing, has_library, run, skip

PROJECT = SOURCE / "lib/python"
LIBRARY = BUILD / ".libs/libfuncentric.so.0"
# A folder of further packages, from `pip install --target`.
PEERS = [os.environ[name] for name in ["FUNCENTRIC_TEST_PEERS"] if os.environ.get(name)]
sys.path += PEERS
ENVIRONMENT = {
    "PYTHONPATH": ":".join(map(str, [PROJECT, SOURCE / "tests", *PEERS])),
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


def built_with(*libraries):
    """Ends the test file with a skip unless the build has all these optional libraries."""
    for name in libraries:
        if not has_library(name):
            skip("these tests", f"built without {name}")
            done_testing()


def python(*arguments, ranks=0, timeout=60, **variables):
    return run([sys.executable, *arguments], ranks, {**ENVIRONMENT, **variables}, timeout=timeout)
