"""The process's one runtime: started at first use, stopped at exit."""

import atexit
import base64
import ctypes
import os
import pickle
from typing import Any

from . import _c
from ._errors import Error, NumericalError


def error_for(status: int) -> Exception:
    kinds = {_c.ERROR_MEMORY: MemoryError, _c.ERROR_NUMERICAL: NumericalError}
    error: Exception = kinds.get(status, Error)(
        _c.library().fnc_error_message().decode(errors="replace")
    )
    return error


def check(status: int) -> None:
    if status:
        raise error_for(status)


class Runtime:
    def __init__(self) -> None:
        self.c = _c.library()
        self.handle = ctypes.c_void_p()
        check(self.c.fnc_start(ctypes.byref(self.handle), None))
        self.rank: int = self.c.fnc_rank(self.handle)
        self.ranks: int = self.c.fnc_ranks(self.handle)
        self.process = os.getpid()
        # Why no collective call can be made now, if none can.
        self.obstacle = ""
        atexit.register(self.stop)

    def meet(self) -> None:
        """Begins a collective call. It fails, and does not hang, if a rank has ended instead."""
        if os.getpid() != self.process:
            raise Error("funcentric cannot be called from func, or from another forked process")
        if self.obstacle:
            raise Error(self.obstacle)
        status = self.c.fnc_agree(self.handle, 0)
        if status == _c.ERROR_CALLBACK:
            self.obstacle = str(error_for(status))
        check(status)

    def holds_everywhere(self, condition: bool) -> bool:
        return not self.c.fnc_agree(self.handle, not condition)

    def broadcast(self, value: Any) -> Any:
        """Rank 0's value, which must be sure to pickle."""
        if self.ranks == 1:
            return value
        data = pickle.dumps(value, pickle.HIGHEST_PROTOCOL) if self.rank == 0 else b""
        size = ctypes.c_int64(len(data))
        check(self.c.fnc_broadcast(self.handle, ctypes.byref(size), ctypes.sizeof(size)))
        room = data or ctypes.create_string_buffer(size.value)
        check(self.c.fnc_broadcast(self.handle, room, size.value))
        return value if self.rank == 0 else pickle.loads(room)

    def from_lowest_rank(self, data: bytes) -> bytes:
        """The data of the lowest rank that has any. It travels as a series of error messages."""
        if self.ranks == 1:
            return data
        text, received = base64.b64encode(data) + b".", bytearray()
        while not received.endswith(b"."):
            piece = text[len(received) : len(received) + 4096]
            if not self.c.fnc_agree(self.handle, self.c.fnc_fail(b"%s", piece) if data else 0):
                return b""
            received += self.c.fnc_error_message()
        return base64.b64decode(received[:-1])

    def stop(self) -> None:
        if os.getpid() != self.process:
            return
        finalized = ctypes.c_int()
        self.c.MPI_Finalized(ctypes.byref(finalized))
        if finalized.value:
            return
        if self.ranks > 1 and not self.obstacle:
            left = self.c.fnc_fail(b"the program has ended on rank %d", self.rank)
            self.c.fnc_agree(self.handle, left)
        self.c.fnc_stop(ctypes.byref(self.handle))
        self.obstacle = "funcentric has stopped"


_runtime: Runtime | None = None


def runtime() -> Runtime:
    global _runtime
    if _runtime is None:
        _runtime = Runtime()
    return _runtime


def rank() -> int:
    """This process's number under mpirun, or 0."""
    return runtime().rank


def ranks() -> int:
    """The number of processes under mpirun, or 1."""
    return runtime().ranks


def total_workers() -> int:
    """The workers of all ranks together."""
    return int(runtime().c.fnc_total_workers(runtime().handle))
