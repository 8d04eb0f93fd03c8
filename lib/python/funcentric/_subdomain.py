"""What a function sees of the subdomain that it is running on."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy
from numpy.typing import NDArray

from . import _c
from ._errors import Error
from ._runtime import array_at

Array = NDArray[numpy.float64]


class Subdomain:
    """The subdomain that a function is running on.

    index:  its number
    region: `whole[region]` is its part of any array of the mesh's shape
    owned:  `part[owned]` leaves out the overlap
    inner:  for a graph, `part[inner]` leaves out only the overlap's outermost layer
    notes:  eight numbers that a solve may leave for its next iteration
    """

    def __init__(self, handle: int, shape: tuple[int, ...]) -> None:
        self._handle, self._c, self._whole = handle, _c.library(), shape
        self._copies: dict[int, tuple[list[Array], Array]] = {}
        self.index: int = self._c.fnc_subdomain_index(handle)
        self._notes = array_at(ctypes.addressof(self._c.fnc_subdomain_notes(handle)[0]), (8,))
        self.notes: Array = self._notes.copy()
        self._box = self._c.fnc_subdomain_box(handle)
        self.shape: tuple[int, ...] = (
            self._along_axes("count") if self._box else (self._c.fnc_subdomain_points(handle),)
        )
        # A function may keep this object, and the subdomain may then move away.
        self._place: Any = self._along_axes("first") if self._box else self._indices()
        self.owned: Any = slice(self._c.fnc_subdomain_owned_points(handle))
        if self._box:
            extents = zip(*map(self._along_axes, ("owned_first", "owned_count")), strict=True)
            self.owned = tuple(slice(first, first + count) for first, count in extents)
        else:
            self.inner = slice(self._c.fnc_subdomain_inner_points(handle))

    def _along_axes(self, name: str) -> tuple[int, ...]:
        return tuple(getattr(self._box[0], name)[len(self._whole) - 1 :: -1])

    def _indices(self) -> Any:
        address = self._c.fnc_subdomain_global_indices(self._handle)
        return array_at(address, self.shape, numpy.int64).copy()

    @property
    def region(self) -> Any:
        if not self._box:
            return self._place
        extents = list(zip(self._place, self.shape, self._whole, strict=True))
        if all(0 <= first <= size - count for first, count, size in extents):
            return tuple(slice(first, first + count) for first, count, _ in extents)
        wrapped = [(first + numpy.arange(count)) % size for first, count, size in extents]
        return tuple(numpy.ix_(*wrapped))

    def _values(self, solution: int, fields: int) -> Array:
        """A copy, because the library's memory may be gone while a solver still refers to it."""
        if solution not in self._copies:
            get = self._c.fnc_subdomain_field
            addresses = [get(self._handle, solution, field) for field in range(fields or 1)]
            if not addresses[0]:
                raise Error("that solution is on other subdomains: make it with like=")
            stored = [array_at(address, self.shape) for address in addresses]
            self._copies[solution] = stored, numpy.array(stored if fields else stored[0])
        return self._copies[solution][1]

    def _store(self) -> None:
        self._notes[:] = self.notes
        for stored, values in self._copies.values():
            for field, new in zip(stored, values.reshape(-1, *self.shape), strict=True):
                field[...] = new


running: list[Subdomain] = []


def subdomain() -> Subdomain:
    """The subdomain that the calling function is running on."""
    if not running:
        raise Error("no subdomain is being worked on: pass a funcentric.Solution")
    return running[-1]


@contextmanager
def visiting(handle: int, shape: tuple[int, ...]) -> Iterator[Subdomain]:
    running.append(part := Subdomain(handle, shape))
    try:
        yield part
    finally:
        running.pop()
    part._store()
