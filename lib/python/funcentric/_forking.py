"""What a process that makes calls needs, just before and just after it is forked."""

import ctypes
import gc
import os
import sys
import warnings
from contextlib import suppress
from typing import Any

from ._runtime import runtime

_THREAD_VARIABLES = {
    "openmp": ("OMP_NUM_THREADS",),
    "blas": ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "OMP_NUM_THREADS"),
}
_OMP_PAUSE_SOFT = 1
_libraries: tuple[int, Any] = 0, None


def flush() -> None:
    for stream in sys.stdout, sys.stderr:
        try:
            stream.flush()
        except (AttributeError, OSError, ValueError):  # absent or closed
            pass


def _threaded_libraries() -> Any:
    """Looking takes milliseconds, so it is done again only when the program has mapped more."""
    global _libraries
    with open("/proc/self/status", "rb") as status:
        library_bytes = hash(next((line for line in status if line.startswith(b"VmLib")), b""))
    if _libraries[0] != library_bytes:
        with suppress(ImportError):
            from threadpoolctl import ThreadpoolController  # type: ignore[import-untyped]

            _libraries = library_bytes, ThreadpoolController()
    return _libraries[1]


def _end_openmp_threads() -> None:
    """In a forked process, GNU's OpenMP would wait for ever for the threads that it had."""
    with open("/proc/self/maps", encoding="utf-8", errors="surrogateescape") as maps:
        paths = {line[line.index("/") : -1] for line in maps if "/libgomp" in line}
    for path in paths:
        with suppress(OSError, AttributeError):
            ctypes.CDLL(path).omp_pause_resource_all(_OMP_PAUSE_SOFT)


def _limit_threads(libraries: Any, threads: int) -> None:
    unset = [kind for kind, names in _THREAD_VARIABLES.items() if not any(map(os.getenv, names))]
    for kind in unset:
        os.environ.update(dict.fromkeys(_THREAD_VARIABLES[kind], str(threads)))
        if libraries:
            libraries.limit(limits=threads, user_api=kind)


def fork_keeper(helpers: int) -> int:
    """os.fork, for the process from which this many helpers, on all ranks, will come."""
    own = runtime()
    threads = max(1, own.c.fnc_total_cores(own.handle) // helpers)
    libraries = _threaded_libraries()
    if not libraries or threads > 1 or os.getenv("OMP_NUM_THREADS", "1") != "1":
        _end_openmp_threads()
    flush()
    try:
        # Python warns of StarPU's threads, which a helper never needs.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            child = os.fork()
    except OSError:
        return -1
    if child == 0:
        gc.freeze()  # or a collection would copy every page of the program
        _limit_threads(libraries, threads)
    return child
