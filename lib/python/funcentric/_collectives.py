"""Sharing values among the ranks. Every rank makes each of these calls."""

import pickle
from typing import Any, Literal, TypeVar

import numpy
from numpy.typing import ArrayLike

from . import _c
from ._solution import collective

T = TypeVar("T")
_OPERATIONS = {"sum": _c.SUM, "max": _c.MAX, "min": _c.MIN}


def broadcast(value: T, root: int = 0) -> T:
    """The root's value."""
    with collective() as guard:
        is_root = guard.runtime.rank == root
        data = guard.everywhere(lambda: pickle.dumps(value, -1) if is_root else b"")
        data = guard.runtime.broadcast_bytes(data, root)
        return guard.everywhere(lambda: value if is_root else pickle.loads(data))


def _gathered(value: T, root: int | None) -> list[T]:
    with collective() as guard:
        parts = guard.runtime.gather_bytes(guard.everywhere(lambda: pickle.dumps(value, -1)), root)
        return guard.everywhere(lambda: [pickle.loads(part) for part in parts])


def gather(value: T, root: int = 0) -> list[T] | None:
    """Gives the root every rank's value, in the order of the ranks. The others get None."""
    return _gathered(value, root) or None


def all_gather(value: T) -> list[T]:
    """Every rank's value, in the order of the ranks."""
    return _gathered(value, None)


def all_reduce(items: ArrayLike, operation: Literal["sum", "max", "min"] = "sum") -> Any:
    """Reduces the items of all ranks, along the first axis. A single number is one item.

    A sum is rounded only once, so it does not depend on which rank has which item.
    """

    def read() -> tuple[Any, int]:
        if operation not in _OPERATIONS:
            raise ValueError(f"the operation must be 'sum', 'max' or 'min', not {operation!r}")
        array = numpy.atleast_1d(items)
        if array.dtype.kind not in "biuf" or array.dtype == numpy.uint64:
            raise TypeError(f"cannot reduce values of type {array.dtype}")
        return array, _OPERATIONS[operation]

    with collective() as guard:
        runtime = guard.runtime
        array, code = guard.everywhere(read)
        # A rank with no items has no say in the type.
        whole = runtime.least(array.dtype.kind != "f" or array.size == 0)
        array = numpy.ascontiguousarray(array, numpy.int64 if whole else numpy.float64)
        result = numpy.empty(array.shape[1:], array.dtype)
        reduce = runtime.c.fnc_all_reduce_integers if whole else runtime.c.fnc_all_reduce
        rows, place = len(array), result.ctypes.data
        guard.settle(reduce(runtime.handle, code, array.ctypes.data, rows, result.size, place))
        return result if result.ndim else result.item()
