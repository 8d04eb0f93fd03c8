"""What every rank learns of the whole population after a step."""

import ctypes
import struct
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy

from . import _c
from ._guard import Guard
from ._runtime import bytes_at, check


@dataclass
class Census:
    """`observe` may set `stop`, to make this step the last."""

    step: int
    old_size: int
    new_size: int
    observables: Any
    effective_size: float
    log_normaliser: float
    stop: bool = False


class Observer:
    """Keeps every census. A resumed run shows them all to `observe` again, which so gets back
    whatever it had worked out from them."""

    def __init__(self, count: int, show: Callable[[Census], object] | None) -> None:
        self.count, self.show = count, show
        self.kept = bytearray()
        self.row = numpy.dtype([("sizes", "i8", 3), ("weights", "f8", 2), ("sums", "f8", (count,))])

    def rows(self) -> Any:
        return numpy.frombuffer(bytes(self.kept), self.row)

    def _tell(self, sizes: Any, weights: Any, sums: Any) -> bool:
        census = Census(*sizes, sums, *weights)  # type: ignore[call-arg]
        if self.show:
            self.show(census)
        return bool(census.stop)

    def observe(self, censuses: Any) -> None:
        census = censuses[0]
        sizes = census.step, census.old_size, census.new_size
        weights = census.effective_size, census.log_normaliser
        sums = ctypes.string_at(census.observables, 8 * self.count)
        self.kept += struct.pack("=3q2d", *sizes, *weights) + sums
        if self.show:
            census.stop = self._tell(sizes, weights, numpy.frombuffer(sums).copy())

    def _save(self, destination: int) -> None:
        check(_c.library().fnc_slice_write(destination, bytes(self.kept), len(self.kept)))

    def _load(self, data: int, size: int) -> None:
        self.kept = bytearray(bytes_at(data, size))
        for sizes, weights, sums in self.rows():
            self._tell(sizes.tolist(), weights.tolist(), sums.copy())

    def checkpoint_callbacks(self, guard: Guard) -> dict[str, Any]:
        save, load = guard.callback(_c.Callback, self._save), guard.callback(_c.Load, self._load)
        return {"save": save, "load": load}
