"""The Python pools on two cores, beside multiprocessing.Pool and mpi4py.futures."""

import importlib.util
import sys
from functools import partial
from pathlib import Path

from harness import SOURCE
from measure import conclude, medians, numbers, report

sys.path.append(str(SOURCE / "tests/python"))
from package import ENVIRONMENT  # noqa: E402

PROGRAM = [sys.executable, Path(__file__).with_name("python_maps.py")]


def seconds(work, method, ranks=0):
    workers = {"STARPU_NCPU": "1" if ranks else "2"}
    return numbers([*PROGRAM, work, method], ranks=ranks, env={**ENVIRONMENT, **workers})[0]


def compare(title, work, methods, ranks=0):
    print(title)
    found = medians({method: partial(seconds, work, method, ranks) for method in methods})
    for name, value in found.items():
        report(name, 1e3 * value, "ms")
    return found


POOLS = ["lasting", "multiprocessing"]
for title, work, needs, most in [
    ("emcee with 1 ms calls", "emcee", "emcee", 1),
    ("emcee with a numba likelihood", "numba", "numba", 1),
    ("500,000 trivial calls", "trivial", "numpy", 1.5),
]:
    if importlib.util.find_spec(needs):
        times = compare(title, work, POOLS + ["forking"] * (work == "trivial"))
        report(
            f"{work}: over multiprocessing",
            times["lasting"] / times["multiprocessing"],
            at_most=most,
        )

sizes = [f"futures-{size}" for size in (1000, 10000, 100000)]
times = compare(
    "The same on 2 ranks; futures-N is mpi4py's with that chunksize",
    "trivial",
    ["lasting", *sizes],
    2,
)
report("over the best of mpi4py.futures", times["lasting"] / min(map(times.get, sizes)), at_most=1)
report("an empty map on a live pool", 1e3 * seconds("empty", "lasting"), "ms", at_most=1)
compare("A map of one trivial call on a live pool", "single", [*POOLS, "forking"])
conclude()
