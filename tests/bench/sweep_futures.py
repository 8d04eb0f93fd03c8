"""The peer for sweep.py: empty calls through mpi4py.futures. Arguments: CALLS CHUNKSIZE."""

import sys
import time

from mpi4py.futures import MPICommExecutor

calls, chunksize = map(int, sys.argv[1:])
with MPICommExecutor() as executor:
    if executor is not None:
        executor.submit(float, 0).result()
        start = time.perf_counter()
        total = sum(executor.map(float, range(1, calls + 1), chunksize=chunksize))
        print(time.perf_counter() - start, total, 0)
