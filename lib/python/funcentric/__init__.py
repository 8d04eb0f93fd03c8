"""Run serial scientific code on all cores, or on many nodes under mpirun.

Every rank runs the same program and makes the same calls, in the same order.
"""

from . import _joblib
from . import multiprocessing as multiprocessing
from ._census import Census
from ._collectives import all_gather, all_reduce, broadcast, gather
from ._engine import slot
from ._errors import Error, NumericalError
from ._evolve import Evolution, evolve
from ._executor import Executor
from ._pool import Pool
from ._population import Walkers, do_timestep, parallel_time_integration, time_integration
from ._random import rng
from ._runtime import launch, launch_advice, rank, ranks, total_workers
from ._schwarz import (
    SchwarzReport,
    additive_Schwarz_iterations,
    communicate,
    error_convergence_test,
    residual_convergence_test,
    simple_convergence_test,
)
from ._solution import Solution
from ._subdomain import Subdomain, subdomain
from ._sweep import map as map
from ._sweep import parallel_solve_problem, simple_partitioning, solve_problem

# `map` is left out, so that `import *` does not hide the built-in one.
__all__ = [
    "Census",
    "Error",
    "Evolution",
    "Executor",
    "NumericalError",
    "Pool",
    "SchwarzReport",
    "Solution",
    "Subdomain",
    "Walkers",
    "additive_Schwarz_iterations",
    "all_gather",
    "all_reduce",
    "broadcast",
    "communicate",
    "do_timestep",
    "error_convergence_test",
    "evolve",
    "gather",
    "launch",
    "launch_advice",
    "parallel_solve_problem",
    "parallel_time_integration",
    "rank",
    "ranks",
    "residual_convergence_test",
    "rng",
    "simple_convergence_test",
    "simple_partitioning",
    "slot",
    "solve_problem",
    "subdomain",
    "time_integration",
    "total_workers",
]

_joblib.register()
