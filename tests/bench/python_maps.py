"""Times one map for python.py, once its library has started. Arguments: METHOD CALLS ROUNDS."""

import multiprocessing
import sys
import time
from functools import partial

import funcentric

method, calls, rounds = sys.argv[1], *map(int, sys.argv[2:])


def func(value):
    for _ in range(rounds):
        value *= 1
    return value


def with_multiprocessing(function, values):
    """Like funcentric.map, it forks its processes for this map."""
    with multiprocessing.Pool(2) as pool:
        return pool.map(function, values)


def measure(mapper):
    list(mapper(abs, [0]))
    start = time.perf_counter()
    outputs = list(mapper(func, range(calls)))
    seconds = time.perf_counter() - start
    assert outputs == list(range(calls))
    sys.stdout.write(f"{seconds}\n")


if method == "futures":
    from mpi4py.futures import MPICommExecutor

    with MPICommExecutor() as executor:
        if executor is not None:
            measure(executor.map)
else:
    seeded = partial(funcentric.map, seed=1)
    own = {"map": funcentric.map, "seeded": seeded}
    measure({**own, "loop": map, "multiprocessing": with_multiprocessing}[method])
