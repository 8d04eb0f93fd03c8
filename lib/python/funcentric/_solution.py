"""A NumPy array that is cut into overlapping subdomains. C lists axes in the opposite order."""

import ctypes
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy
from numpy.typing import ArrayLike, NDArray

from . import _c
from ._errors import Error
from ._guard import Guard, guarded

Array = NDArray[numpy.float64]


class Subdomain:
    """The subdomain that a function is running on.

    index:  its number
    region: `whole[region]` is its part of any array of the solution's shape
    owned:  `part[owned]` leaves out the overlap
    notes:  eight numbers that a solve may leave for its next iteration
    """

    def __init__(self, handle: int, shape: tuple[int, ...]) -> None:
        self._handle, self._c = handle, _c.library()
        self._copies: dict[int, tuple[Array, Array]] = {}
        self.index: int = self._c.fnc_subdomain_index(handle)
        self.notes: Array = numpy.array(self._c.fnc_subdomain_notes(handle)[0])
        box, axes = self._c.fnc_subdomain_box(handle)[0], range(len(shape))[::-1]
        self.shape: tuple[int, ...] = tuple(box.count[axis] for axis in axes)
        self.owned = tuple(
            slice(box.owned_first[axis], box.owned_first[axis] + box.owned_count[axis])
            for axis in axes
        )
        self._extents = [(box.first[axis], box.count[axis], shape[-1 - axis]) for axis in axes]

    @property
    def region(self) -> tuple[Any, ...]:
        if all(0 <= first <= size - count for first, count, size in self._extents):
            return tuple(slice(first, first + count) for first, count, _ in self._extents)
        wrapped = [(first + numpy.arange(count)) % size for first, count, size in self._extents]
        return tuple(numpy.ix_(*wrapped))

    def _values(self, solution: int) -> Array:
        """A copy, because the library's memory may be gone while a solver still refers to it."""
        if solution not in self._copies:
            field = self._c.fnc_subdomain_field(self._handle, solution, 0)
            if not field:
                raise Error("that solution is on other subdomains: make it with like=")
            stored = numpy.ctypeslib.as_array(field, self.shape)
            self._copies[solution] = stored, stored.copy()
        return self._copies[solution][1]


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
    part._c.fnc_subdomain_notes(handle)[0][:] = part.notes
    for stored, values in part._copies.values():
        stored[...] = values


def _along_axes(name: str, values: int | Sequence[int], dimensions: int) -> Any:
    listed = list(values) if isinstance(values, Sequence) else [values] * dimensions
    if len(listed) != dimensions:
        raise ValueError(f"{name} needs one value for each of the {dimensions} axes")
    return _c.Triple(*listed[::-1])


class Solution:
    """Real values on a grid of 1 to 3 dimensions, spread over the ranks.

    `parts` counts the subdomains along each axis, and `overlap` the points that each holds beyond
    its own. With `like`, it has the subdomains of another solution.
    """

    def __init__(
        self,
        values: ArrayLike,
        *,
        parts: int | Sequence[int] = 0,
        overlap: int = 4,
        periodic: bool | Sequence[bool] = False,
        like: "Solution | None" = None,
    ) -> None:
        whole = numpy.asarray(values).astype(numpy.float64, casting="same_kind", copy=False)
        if not 1 <= whole.ndim <= 3 or whole.size == 0 or overlap < 1:
            raise ValueError("a solution needs values on 1 to 3 axes, and an overlap of 1 or more")
        if like and like.shape != whole.shape:
            raise ValueError(f"the shape is {whole.shape}, not {like.shape}")
        self.shape: tuple[int, ...] = whole.shape
        self._family: list[Solution] = like._family if like else []
        self._decomposition: ctypes.c_void_p = like._decomposition if like else ctypes.c_void_p()
        self._address = ctypes.c_void_p()
        grid = _c.Grid(
            points=_along_axes("shape", whole.shape, whole.ndim),
            parts=_along_axes("parts", parts, whole.ndim),
            overlap=overlap,
            periodic=_along_axes("periodic", periodic, whole.ndim),
        )
        with guarded() as guard:
            c, place = guard.runtime.c, ctypes.byref(self._decomposition)
            if like is None:
                handle = guard.runtime.handle
                guard.settle(c.fnc_decompose_grid(handle, ctypes.byref(grid), None, place))
            guard.settle(c.fnc_solution_create(self._decomposition, 1, ctypes.byref(self._address)))
        self._family.append(self)
        self.for_each(lambda part: numpy.copyto(part, whole[subdomain().region]))

    @property
    def _handle(self) -> int:
        if self._address.value is None:
            raise ValueError("the solution is closed")
        return self._address.value

    @property
    def local(self) -> Array:
        """Its values on the running subdomain. Changes are kept when the function returns."""
        return subdomain()._values(self._handle)

    def for_each(self, function: Callable[[Array], object]) -> None:
        """Calls the function on each subdomain's values, which it may change in place."""

        def visit(handle: int) -> None:
            with visiting(handle, self.shape):
                function(self.local)

        with collective() as guard:
            callback = guard.callback(_c.Callback, visit)
            c = guard.runtime.c
            guard.settle(c.fnc_for_each_subdomain(self._decomposition, callback, None))

    def gather(self) -> Array:
        """The whole array, on every rank."""
        whole = numpy.empty(self.shape)
        with collective() as guard:
            runtime = guard.runtime
            guard.settle(runtime.c.fnc_gather(self._handle, 0, whole.ctypes.data))
            guard.settle(runtime.c.fnc_broadcast(runtime.handle, whole.ctypes.data, whole.nbytes))
        return whole

    def close(self) -> None:
        """Frees it before the program ends."""
        if not self._address:
            return
        with guarded() as guard:
            c = guard.runtime.c
            guard.settle(c.fnc_solution_destroy(ctypes.byref(self._address)))
            self._family.remove(self)
            if not self._family:
                guard.settle(c.fnc_decomposition_destroy(ctypes.byref(self._decomposition)))


@contextmanager
def collective() -> Iterator[Guard]:
    """Surrounds a call that a `communicate` of the user's may make."""
    if running:
        raise Error("a function that runs on one subdomain cannot make a call on all of them")
    with guarded(nested=True) as guard:
        yield guard
