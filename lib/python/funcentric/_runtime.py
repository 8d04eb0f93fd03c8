"""The process's one runtime: started at first use, stopped at exit."""

import atexit
import ctypes
import os
import pickle
import sys
import threading
import warnings
from itertools import accumulate
from typing import Any

import numpy

from . import _c
from ._errors import Error, NumericalError

_FLOAT = numpy.dtype(float)
_ANY_MEMORY: Any = ctypes.c_char * (1 << 46)


def error_for(status: int) -> Exception:
    kinds = {_c.ERROR_MEMORY: MemoryError, _c.ERROR_NUMERICAL: NumericalError}
    error: Exception = kinds.get(status, Error)(
        _c.library().fnc_error_message().decode(errors="replace")
    )
    return error


def check(status: int) -> None:
    if status:
        raise error_for(status)


def bytes_at(address: int | None, size: int) -> bytes:
    """ctypes.string_at stops at 2 GiB."""
    if not address or size < 1 << 30:
        return ctypes.string_at(address, size) if address else b""
    return bytes((ctypes.c_char * size).from_address(address))


def array_at(address: int, shape: tuple[int, ...], kind: Any = _FLOAT) -> Any:
    """A view of the library's memory, which must not outlive the callback."""
    return numpy.ndarray(shape, kind, _ANY_MEMORY.from_address(address))


class Runtime:
    def __init__(self, launch: int = 0) -> None:
        self.c = _c.library()
        self.handle = ctypes.c_void_p()
        options = _c.RuntimeOptions(cpu_only=True, launch=launch)
        check(self.c.fnc_start(ctypes.byref(self.handle), ctypes.byref(options)))
        self.rank: int = self.c.fnc_rank(self.handle)
        self.ranks: int = self.c.fnc_ranks(self.handle)
        self.process = os.getpid()
        # Why no collective call can be made now, if none can.
        self.obstacle = ""
        atexit.register(self.stop)
        if self.rank == 0 and (warning := self.c.fnc_warning(self.handle)):
            warnings.warn(warning.decode(), RuntimeWarning, stacklevel=2)

    def check_process(self) -> None:
        if os.getpid() != self.process:
            raise Error("funcentric cannot be called from func, or from another forked process")

    def meet(self) -> None:
        """Begins a collective call. It fails, and does not hang, if a rank has ended instead."""
        self.check_process()
        if self.obstacle:
            raise Error(self.obstacle)
        self.c.fnc_adopt_thread(self.handle)
        status = self.c.fnc_agree(self.handle, 0)
        if status == _c.ERROR_CALLBACK:
            self.obstacle = str(error_for(status))
        check(status)

    def least(self, number: int) -> int:
        """The smallest of the ranks' numbers."""
        value = ctypes.c_int64(number)
        place = ctypes.byref(value)
        check(self.c.fnc_all_reduce_integers(self.handle, _c.MIN, place, 1, 1, place))
        return value.value

    def broadcast_bytes(self, data: bytes, root: int) -> bytes:
        size = ctypes.c_int64(len(data))
        check(self.c.fnc_broadcast_from(self.handle, root, ctypes.byref(size), ctypes.sizeof(size)))
        room = data if self.rank == root else ctypes.create_string_buffer(size.value)
        check(self.c.fnc_broadcast_from(self.handle, root, room, size.value))
        return bytes(room)

    def broadcast(self, value: Any) -> Any:
        """Rank 0's value, which must be sure to pickle."""
        if self.ranks == 1:
            return value
        data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL) if self.rank == 0 else b""
        data = self.broadcast_bytes(data, 0)
        return value if self.rank == 0 else pickle.loads(data)

    def gather_bytes(self, data: bytes, root: int | None) -> list[bytes]:
        """Each rank's data, for the root, or with no root for all. The others get no items."""
        joined, sizes = ctypes.c_void_p(), (ctypes.c_size_t * self.ranks)()
        arguments = data, len(data), ctypes.byref(joined), sizes
        if root is None:
            check(self.c.fnc_all_gather_bytes(self.handle, *arguments))
        else:
            check(self.c.fnc_gather_bytes(self.handle, root, *arguments))
        if joined.value is None:
            return []
        try:
            starts = accumulate(sizes, initial=joined.value)
            return [bytes_at(start, size) for start, size in zip(starts, sizes, strict=False)]
        finally:
            self.c.free(joined)

    def from_lowest_rank(self, data: bytes) -> bytes:
        """The data of the lowest rank that has any."""
        if self.ranks == 1:
            return data
        sender = self.least(self.rank if data else self.ranks)
        return self.broadcast_bytes(data, sender) if sender < self.ranks else b""

    def stop(self) -> None:
        if os.getpid() != self.process:
            return
        finalized = ctypes.c_int()
        self.c.MPI_Finalized(ctypes.byref(finalized))
        if finalized.value:
            return
        self.c.fnc_adopt_thread(self.handle)
        if self.ranks > 1 and not self.obstacle:
            left = self.c.fnc_fail(b"the program has ended on rank %d", self.rank)
            self.c.fnc_agree(self.handle, left)
        self.c.fnc_stop(ctypes.byref(self.handle))
        self.obstacle = "funcentric has stopped"


_runtime: Runtime | None = None
_starting = threading.Lock()
# Threads take turns at collective calls.
turn = threading.RLock()


def runtime() -> Runtime:
    global _runtime
    if _runtime is None:
        with _starting:
            _runtime = _runtime or Runtime()
    return _runtime


def launch(*, per_host: bool = False) -> None:
    """Runs the whole script again with a rank for each core, and exits when they have finished.

    It returns in those ranks, under a launcher, and where one process is enough. With `per_host`
    there is one rank for each host of a Slurm allocation, which is all that a sweep needs.
    """
    global _runtime
    if _runtime is not None:
        raise Error("launch() must come before any other call of funcentric")
    if not os.path.isfile(getattr(sys.modules["__main__"], "__file__", "")):
        raise Error("launch() needs a script that can be run again, not an interactive session")
    for stream in sys.stdout, sys.stderr:
        stream.flush()
    _runtime = Runtime(_c.LAUNCH_PER_HOST if per_host else _c.LAUNCH_PER_CORE)


def launch_advice() -> str:
    """How to give the latest pattern the cores that it left idle, or "" if there were none."""
    advice: bytes | None = runtime().c.fnc_launch_advice(runtime().handle)
    return advice.decode() if advice else ""


def rank() -> int:
    """This process's number under mpirun, or 0."""
    return runtime().rank


def ranks() -> int:
    """The number of processes under mpirun, or 1."""
    return runtime().ranks


def total_workers() -> int:
    """The workers of all ranks together."""
    return int(runtime().c.fnc_total_helpers(runtime().handle))
