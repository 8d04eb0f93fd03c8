"""The named observables of a population of arrays, as the library's row of sums."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy

from . import _c
from ._runtime import array_at

Function = Callable[..., Any]
Observable = Function | tuple[str, Function]
_REDUCTIONS = {"mean": _c.MEAN, "sum": _c.SUM, "max": _c.MAX, "min": _c.MIN}


class Observables:
    """Each function gives a value for every walker. It is tried on a few, to learn the shape."""

    def __init__(self, given: Mapping[str, Observable], few: list[Any]) -> None:
        self.entries = []
        reductions: list[int] = []
        for name, observable in given.items():
            kind, function = observable if isinstance(observable, tuple) else ("mean", observable)
            if kind not in _REDUCTIONS:
                raise ValueError(f"{name} must be one of {', '.join(_REDUCTIONS)}, not {kind!r}")
            with numpy.errstate(all="ignore"):
                shape = numpy.shape(function(*few))[1:]
            place = slice(len(reductions), len(reductions) + math.prod(shape))
            reductions += [_REDUCTIONS[kind]] * math.prod(shape)
            self.entries.append((name, kind, function, shape, place))
        self.reductions = numpy.array(reductions, numpy.intc)

    def sample(self, arrays: list[Any], weights: Any, address: int) -> None:
        sums = array_at(address, self.reductions.shape)
        for name, kind, function, shape, place in self.entries:
            values = numpy.asarray(function(*arrays))
            if values.shape != (len(arrays[0]), *shape):
                raise ValueError(f"the observable {name} must give a value for each walker")
            values = values.reshape(len(values), -1).astype(float, casting="same_kind", copy=False)
            if kind == "mean" and weights is not None:
                # Not by BLAS, whose sums depend on its threads. A walker with no weight may be NaN.
                sums[place] = numpy.einsum("i,ij", weights, values)
                if numpy.isnan(sums[place]).any():
                    sums[place] = numpy.einsum("i,ij", weights[weights > 0], values[weights > 0])
            else:
                sums[place] = getattr(values, "sum" if kind == "mean" else kind)(axis=0)

    def by_name(self, sums: Any) -> dict[str, Any]:
        """For one step, or with a first axis for many."""
        return {
            name: sums[..., place].reshape(sums.shape[:-1] + shape)[()]
            for name, _, _, shape, place in self.entries
        }
