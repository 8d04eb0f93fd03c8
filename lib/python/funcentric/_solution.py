"""A NumPy array that is cut into overlapping subdomains. C lists axes in the opposite order."""

import ctypes
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy
from numpy.typing import ArrayLike

from . import _c
from ._errors import Error
from ._guard import Guard, guarded
from ._subdomain import Array, running, subdomain, visiting


def _along_axes(name: str, values: int | Sequence[int], dimensions: int) -> Any:
    listed = list(values) if isinstance(values, Sequence) else [values] * dimensions
    if len(listed) != dimensions:
        raise ValueError(f"{name} needs one value for each of the {dimensions} axes")
    return _c.Triple(*listed[::-1])


def _decompose_graph(
    guard: Guard, place: Any, points: int, matrix: Any, partition: Any, **sizes: Any
) -> int:
    def read() -> list[Any]:
        if not hasattr(matrix, "tocsr") or matrix.shape != (points, points):
            raise ValueError(f"the graph must be a SciPy sparse matrix of {points} by {points}")
        if partition is not None and numpy.shape(partition) != (points,):
            raise ValueError(f"the partition needs a subdomain for each of the {points} points")
        rows = matrix.tocsr()
        given = rows.indptr, rows.indices, *([] if partition is None else [partition])
        return [numpy.asarray(each).astype("i8", "C", casting="same_kind") for each in given]

    arrays = guard.everywhere(read)
    addresses = zip(("starts", "neighbours", "partition"), arrays, strict=False)
    graph = _c.Graph(points=points, **sizes, **{name: it.ctypes.data for name, it in addresses})
    runtime = guard.runtime
    return int(runtime.c.fnc_decompose_graph(runtime.handle, ctypes.byref(graph), None, place))


def _of_each_field(index: Any) -> tuple[Any, ...]:
    return ..., *(index if isinstance(index, tuple) else [index])


def _real(values: ArrayLike) -> Array:
    return numpy.asarray(values).astype(numpy.float64, casting="same_kind", copy=False)


class Solution:
    """Real values on a grid of 1 to 3 dimensions, or on a graph, spread over the ranks.

    `parts` counts the subdomains along each axis, and `overlap` the points that each holds beyond
    its own. With `like`, it has the subdomains of another solution. With `fields`, the first axis
    counts that many fields.
    """

    def __init__(
        self,
        values: ArrayLike,
        *,
        parts: int | Sequence[int] = 0,
        overlap: int = 4,
        periodic: bool | Sequence[bool] = False,
        like: "Solution | None" = None,
        graph: Any = None,
        partition: ArrayLike | None = None,
        fields: int = 0,
    ) -> None:
        whole = _real(values)
        self.shape: tuple[int, ...] = whole.shape
        self._fields, self._mesh = fields, whole.shape[bool(fields) :]
        axes = len(self._mesh)
        if not 1 <= axes <= 3 or whole.size == 0 or overlap < 1:
            raise ValueError("a solution needs values on 1 to 3 axes, and an overlap of 1 or more")
        if fields and len(whole) != fields:
            raise ValueError(f"the first axis has {len(whole)} entries, not {fields} fields")
        if like and like._mesh != self._mesh:
            raise ValueError(f"the shape is {self._mesh}, not {like._mesh}")
        if (partition is not None and graph is None) or (graph is not None and axes > 1):
            raise ValueError("a partition needs a graph, and a graph needs values on one axis")
        self._family: list[Solution] = like._family if like else []
        self._decomposition: ctypes.c_void_p = like._decomposition if like else ctypes.c_void_p()
        self._address = ctypes.c_void_p()
        grid = _c.Grid(
            points=_along_axes("shape", self._mesh, axes),
            parts=_along_axes("parts", parts, axes),
            overlap=overlap,
            periodic=_along_axes("periodic", periodic, axes),
        )
        with guarded() as guard:
            c, place = guard.runtime.c, ctypes.byref(self._decomposition)
            if like is None and graph is not None:
                sizes = {"parts": grid.parts[0], "overlap": overlap}
                guard.settle(
                    _decompose_graph(guard, place, self._mesh[0], graph, partition, **sizes)
                )
            elif like is None:
                handle = guard.runtime.handle
                guard.settle(c.fnc_decompose_grid(handle, ctypes.byref(grid), None, place))
            made = ctypes.byref(self._address)
            guard.settle(c.fnc_solution_create(self._decomposition, fields or 1, made))
        self._family.append(self)
        self.for_each(lambda part: numpy.copyto(part, whole[_of_each_field(subdomain().region)]))

    @property
    def _handle(self) -> int:
        if self._address.value is None:
            raise ValueError("the solution is closed")
        return self._address.value

    @property
    def local(self) -> Array:
        """Its values on the running subdomain. Changes are kept when the function returns."""
        return subdomain()._values(self._handle, self._fields)

    def for_each(self, function: Callable[[Array], object]) -> None:
        """Calls the function on each subdomain's values, which it may change in place."""

        def visit(handle: int) -> None:
            with visiting(handle, self._mesh):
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
            for field, values in enumerate(whole.reshape(-1, *self._mesh)):
                guard.settle(runtime.c.fnc_gather(self._handle, field, values.ctypes.data))
            guard.settle(runtime.c.fnc_broadcast(runtime.handle, whole.ctypes.data, whole.nbytes))
        return whole

    def scatter(self, values: ArrayLike | None) -> None:
        """Replaces its values by rank 0's array. The other ranks may pass None."""

        def read() -> Array:
            whole = numpy.zeros(self.shape) if guard.runtime.rank else _real(values)  # type: ignore[arg-type]
            if whole.shape != self.shape:
                raise ValueError(f"the shape is {whole.shape}, not {self.shape}")
            return numpy.ascontiguousarray(whole)

        with collective() as guard:
            for field, whole in enumerate(guard.everywhere(read).reshape(-1, *self._mesh)):
                guard.settle(guard.runtime.c.fnc_scatter(self._handle, field, whole.ctypes.data))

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
