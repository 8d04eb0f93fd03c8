"""Times some work for python.py, with the start and the end of its pool. Arguments: WORK METHOD."""

import multiprocessing
import os
import sys
import time
from functools import partial

import funcentric
import numpy

work, method = sys.argv[1:]


def trivial(value):
    return value


def millisecond(x):
    end = time.process_time() + 1e-3
    while time.process_time() < end:
        pass
    return -0.5 * x @ x


if work in ("emcee", "numba"):
    import emcee
if work == "numba":
    import numba

    @numba.njit
    def compiled(x):
        total = 0.0
        for k in range(1, 60000):
            total += numpy.sin(k * x[0]) / k**2
        return total - 0.5 * (x * x).sum()


def likelihood(x):
    return compiled(x)


def use(pool, mapper):
    """Returns the seconds of one map, where that is what is asked for."""
    if work == "trivial":
        assert list(mapper(trivial, range(500000)))[-1] == 499999
    elif work in ("emcee", "numba"):
        sampler = emcee.EnsembleSampler(
            32, 5, millisecond if work == "emcee" else likelihood, pool=pool
        )
        sampler.run_mcmc(numpy.random.default_rng(1).normal(size=(32, 5)), 40)
    else:
        start = time.perf_counter()
        for _ in range(100):
            mapper(trivial, [0] * (work == "single"))
        return (time.perf_counter() - start) / 100


if method.startswith("futures"):
    from mpi4py.futures import MPICommExecutor as make
else:
    lasting, standard = funcentric.multiprocessing.Pool, partial(multiprocessing.Pool, 2)
    make = {"lasting": lasting, "forking": funcentric.Pool, "multiprocessing": standard}[method]
    if "OMPI_COMM_WORLD_RANK" in os.environ:
        import mpi4py.MPI  # noqa: F401 - on both sides, MPI starts before the clock does

start = time.perf_counter()
with make() as pool:
    if pool is not None:
        chunksize = int(method.split("-")[1]) if "-" in method else None
        one_map = use(pool, partial(pool.map, chunksize=chunksize))
if pool is not None:
    print(one_map or time.perf_counter() - start)
