"""A pool for libraries that take one, such as emcee and SciPy."""

import atexit
import os
import pickle
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from . import _random
from ._guard import Guard, guarded
from ._pickling import dumps
from ._runtime import Runtime, runtime
from ._sweep import Sweep, loads_each

T = TypeVar("T")
_SERVING = "the other ranks serve pools since Pool() was called, so use a pool's map"


def _evaluate(guard: Guard, read_job: Callable[[], Any]) -> list[bytes]:
    func, inputs, seed, isolated, timeout = guard.everywhere(read_job)
    return Sweep(guard, func, inputs, seed).run(isolated, timeout)


def _serve() -> None:
    while True:
        with guarded() as guard:
            request = guard.runtime.broadcast(None)
            if request is None:
                sys.exit(0)
            # Rank 0 gets the same exception, and decides what happens next.
            with suppress(BaseException):
                _evaluate(guard, partial(pickle.loads, request))


def _dismiss(own: Runtime) -> None:
    if os.getpid() == own.process and own.obstacle == _SERVING:
        own.obstacle = ""
        own.meet()
        own.broadcast(None)


def _dismiss_before_mpi_ends(own: Runtime) -> None:
    """MPI.Finalize waits for the serving ranks, but first deletes the attributes of COMM_SELF."""

    def leave(*_attribute: object) -> None:
        _dismiss(own)
        own.stop()

    if mpi := sys.modules.get("mpi4py.MPI"):
        mpi.COMM_SELF.Set_attr(mpi.Comm.Create_keyval(delete_fn=leave), True)


class Pool:
    """Stands in for multiprocessing.Pool.

    Under mpirun only rank 0 returns from Pool(). The others evaluate what its pools map, and exit
    when it does.
    """

    def __init__(
        self, *, seed: int | None = None, isolated: bool = True, timeout: float | None = None
    ) -> None:
        self._seed, self._isolated, self._timeout = _random.checked(seed), isolated, timeout
        self._closed = False
        self._runtime = own = runtime()
        if own.ranks > 1 and own.obstacle != _SERVING:
            own.meet()
            if own.rank > 0:
                _serve()
            own.obstacle = _SERVING
            atexit.register(_dismiss, own)
            _dismiss_before_mpi_ends(own)

    def map(
        self, func: Callable[[Any], T], iterable: Iterable[Any], chunksize: int | None = None
    ) -> list[T]:
        """The outputs in input order. chunksize is ignored: the library measures the calls."""
        if self._closed:
            raise ValueError("the pool is closed")
        job = func, list(iterable), self._seed, self._isolated, self._timeout
        request = dumps(job) if self._runtime.ranks > 1 else b""
        if self._seed is not None:
            # An odd stride gives every map its own streams, far from those of nearby seeds.
            self._seed = (self._seed + 0x9E3779B97F4A7C15) % 2**64
        obstacle = self._runtime.obstacle
        self._runtime.obstacle = "" if obstacle == _SERVING else obstacle
        try:
            with guarded() as guard:
                self._runtime.broadcast(request)
                return loads_each(_evaluate(guard, lambda: job))
        finally:
            self._runtime.obstacle = self._runtime.obstacle or obstacle

    __call__ = map

    def starmap(
        self, func: Callable[..., T], iterable: Iterable[Any], chunksize: int | None = None
    ) -> list[T]:
        """The same for func(*arguments)."""
        return self.map(lambda arguments: func(*arguments), iterable)

    def close(self) -> None:
        self._closed = True

    def join(self) -> None:
        """Nothing runs between maps, so there is nothing to wait for."""

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()
