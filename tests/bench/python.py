"""The Python map on two cores, beside mpi4py.futures and multiprocessing.Pool."""

import sys
from functools import partial
from pathlib import Path

from harness import SOURCE
from measure import REPEATS, conclude, medians, numbers, report

sys.path.append(str(SOURCE / "tests/python"))
from package import ENVIRONMENT  # noqa: E402

PROGRAM = [sys.executable, Path(__file__).with_name("python_maps.py")]


def seconds_a_call(method, calls, rounds, ranks=0):
    workers = {"STARPU_NCPU": "1" if ranks else "2"}
    command = [*PROGRAM, method, calls, rounds]
    return numbers(command, ranks=ranks, env={**ENVIRONMENT, **workers})[0] / calls


def compare(title, unit, scale, jobs, repeats=REPEATS):
    print(title)
    seconds = medians({name: partial(seconds_a_call, *job) for name, job in jobs.items()}, repeats)
    for name, value in seconds.items():
        report(name, scale * value, unit)
    return seconds


times = compare(
    "Trivial calls from Python: elapsed time a call",
    "us",
    1e6,
    {
        "map": ("map", 100000, 0),
        "map, 2 ranks": ("map", 100000, 0, 2),
        "map with a seed": ("seeded", 10000, 0),
        "mpi4py.futures": ("futures", 2000, 0, 2),
        "multiprocessing.Pool": ("multiprocessing", 100000, 0),
    },
)
for name in "map", "map, 2 ranks":
    report(f"mpi4py.futures / {name}", times["mpi4py.futures"] / times[name], at_least=20)

rounds = round(10e-3 * 10**5 / seconds_a_call("loop", 30, 10**5))
jobs = {"map": ("map", 300, rounds), "multiprocessing.Pool": ("multiprocessing", 300, rounds)}
# Both are within a few per cent of the best possible, which is less than one run's noise.
times = compare("10 ms calls: elapsed time a call", "ms", 1e3, jobs, 5 * REPEATS)
report("multiprocessing.Pool / map", times["multiprocessing.Pool"] / times["map"], at_least=1)
conclude()
