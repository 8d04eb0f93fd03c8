"""Under mpirun only rank 0 returns from making a pool. The other ranks serve until it exits."""

import atexit
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from . import _shipping
from ._engine import Engine, Limits
from ._guard import Guard, guarded
from ._runtime import runtime, turn
from ._worker import Worker

_SERVING = "the other ranks serve pools since Pool() was called, so use a pool's map"
# Rank 0's globals when the ranks parted, and the one open sweep that all its lasting pools share.
shared_globals: _shipping.Namespace | None = None
_engine: Engine | None = None


def _serve() -> None:
    while True:
        with guarded() as guard:
            request = guard.runtime.broadcast(None)
            if request is None:
                sys.exit(0)
            # Rank 0 gets the same exception, and decides what happens next.
            with suppress(BaseException):
                request[0](guard, *request[1:])


def _retire_engine(*, when_idle: bool) -> None:
    global _engine
    if _engine:
        _engine.close(when_idle=when_idle)
    _engine = None


def _dismiss() -> None:
    own = runtime()
    if os.getpid() == own.process and own.obstacle == _SERVING:
        _retire_engine(when_idle=False)
        own.obstacle = ""
        own.meet()
        own.broadcast(None)


def _dismiss_before_mpi_ends() -> None:
    """MPI.Finalize waits for the serving ranks, but first deletes the attributes of COMM_SELF."""

    def leave(*_attribute: object) -> None:
        _dismiss()
        runtime().stop()

    if mpi := sys.modules.get("mpi4py.MPI"):
        mpi.COMM_SELF.Set_attr(mpi.Comm.Create_keyval(delete_fn=leave), True)


def part_ways() -> None:
    """Returns on rank 0 only."""
    global shared_globals
    own = runtime()
    own.check_process()
    if own.ranks == 1 or shared_globals is not None:
        return
    own.meet()
    if own.rank > 0:
        _serve()
    shared_globals = dict(_shipping.main_globals())
    own.obstacle = _SERVING
    atexit.register(_dismiss)
    _dismiss_before_mpi_ends()


@contextmanager
def with_the_others(task: Callable[..., object], *arguments: Any) -> Iterator[Guard]:
    """Surrounds a collective call, while the other ranks run task(guard, *arguments)."""
    own = runtime()
    own.check_process()
    with turn:
        _retire_engine(when_idle=True)
        obstacle = own.obstacle
        own.obstacle = "" if obstacle == _SERVING else obstacle
        try:
            with guarded() as guard:
                own.broadcast((task, *arguments))
                yield guard
        finally:
            own.obstacle = own.obstacle or obstacle


def _open(guard: Guard, limits: Limits) -> Engine:
    return Engine(guard.runtime, Worker(), 0, limits)


def shared_engine(limits: Limits) -> Engine:
    """A pool with other limits waits until the open sweep is idle, and then replaces it."""
    global _engine
    with turn:
        if not _engine or _engine.ending or _engine.limits != limits:
            with with_the_others(_open, limits) as guard:
                _engine = _open(guard, limits)
        return _engine
