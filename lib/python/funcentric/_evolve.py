"""Populations that are NumPy arrays. The library holds the rows, and branches and packs them."""

import ctypes
import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

import numpy

from . import _c, _checkpoint, _random
from ._census import Census, Observer
from ._checkpoint import Folder
from ._guard import Guard, accepts, guarded
from ._observables import Observable, Observables
from ._progress import Bar
from ._random import Family
from ._runtime import array_at, check

_WALKERS_IN_A_BLOCK, _FEWEST_BLOCKS, _MOST_BLOCKS = 5000, 4, 1024


@dataclass
class Evolution:
    """The final walkers and their weights, which add up to 1. The rest has an entry a step."""

    walkers: Any
    weights: Any
    sizes: Any
    observables: dict[str, Any]
    effective_sizes: Any
    log_normalisers: Any


def _default_blocks(walkers: int) -> int:
    """Large enough for NumPy, and a power of two, which most machines' cores divide."""
    wanted = 2 ** round(math.log2(max(walkers / _WALKERS_IN_A_BLOCK, _FEWEST_BLOCKS)))
    return int(min(wanted, _MOST_BLOCKS, walkers))


def _checked(arrays: Sequence[Any]) -> list[Any]:
    arrays = [numpy.asarray(each) for each in arrays]
    if not arrays or any(each.ndim == 0 or len(each) != len(arrays[0]) for each in arrays):
        raise ValueError("the walkers must be an array, or a tuple of arrays of one length")
    if any(each.dtype.hasobject or each.size == 0 for each in arrays):
        raise ValueError("the walkers' arrays must hold plain numbers, and cannot be empty")
    return list(arrays)


class _Run:
    def __init__(
        self, arrays: list[Any], move: Callable[..., Any], observables: Mapping[str, Observable]
    ) -> None:
        self.c, self.first, self.move = _c.library(), arrays, move
        self.row = numpy.dtype([("", each.dtype, each.shape[1:]) for each in arrays])
        self.names: tuple[str, ...] = self.row.names or ()
        self.takes_step = not accepts(move, len(arrays))
        self.observables = Observables(observables, [each[:2].copy() for each in arrays])
        self.keys = _random.LightKeys(0)
        self.is_weighted = self.has_moved = self.has_stepped = False
        self.final = b""
        self.latest: list[Any] = []

    def rows(self, walkers: int) -> Any:
        array = _c.WalkerArray.from_address(walkers)
        return array_at(array.walkers, (array.count,), self.row)

    def copies(self, rows: Any) -> list[Any]:
        """Contiguous, and safe for the user's functions to keep."""
        return [rows[name].copy() for name in self.names]

    def fill(self, walkers: int, block: int, blocks: int, _stream: int) -> None:
        start, end = (len(self.first[0]) * edge // blocks for edge in (block, block + 1))
        check(self.c.fnc_walker_array_resize(walkers, end - start))
        for name, each in zip(self.names, self.first, strict=True):
            self.rows(walkers)[name] = each[start:end]

    def advance(self, walkers: int, step: int) -> None:
        rows, index = self.rows(walkers), self.c.fnc_step_index(step)
        if len(rows) == 0:
            return
        self.keys.begin(Family.BLOCK_STEP, self.c.fnc_step_block(step), index)
        arrays = self.latest = self.copies(rows)
        fates = self.move(*arrays, index) if self.takes_step else self.move(*arrays)
        self.has_stepped = True
        for name, each in zip(self.names, arrays, strict=True):
            self.has_moved = self.has_moved or rows[name].tobytes() != each.tobytes()
            rows[name] = each
        if fates is None:
            return
        if numpy.shape(fates) != rows.shape:
            raise ValueError(f"move gave the shape {numpy.shape(fates)} for {len(rows)} walkers")
        if self.is_weighted:
            numpy.copyto(array_at(self.c.fnc_step_log_weights(step), rows.shape), fates)
            return
        markers = array_at(_c.WalkerArray.from_address(walkers).markers, rows.shape)
        numpy.copyto(markers, fates)
        if markers.min() >= 0:  # NumPy rounds them faster, and the library names those it refuses
            markers += self.keys.generator.random(len(markers))
            numpy.floor(markers, out=markers)

    def sample(self, walkers: int, sums: int) -> None:
        if len(rows := self.rows(walkers)):
            self.observables.sample(self.copies(rows), None, sums)

    def sample_weighted(self, walkers: int, step: int) -> None:
        """It comes straight after the block's move."""
        if count := len(self.rows(walkers)):
            weights = array_at(self.c.fnc_step_weights(step), (count,))
            self.observables.sample(self.latest, weights, self.c.fnc_step_observables(step))

    def keep_final(self, history: int) -> None:
        count = ctypes.c_int64()
        rows = self.c.fnc_history_walkers(history, ctypes.byref(count))
        weights = array_at(self.c.fnc_history_weights(history), (count.value,))
        self.final = weights.tobytes() + array_at(rows, weights.shape, self.row).tobytes()

    def methods(self, guard: Guard) -> Any:
        reductions = self.observables.reductions
        methods = _c.WalkerMethods(
            observables=len(reductions),
            walker_size=self.row.itemsize,
            move=guard.callback(_c.DoTimestep, self.advance),
            reductions=reductions.ctypes.data,
        )
        if len(reductions) and self.is_weighted:
            methods.sample_weighted = guard.callback(_c.DoTimestep, self.sample_weighted)
        elif len(reductions):
            methods.sample_observables = guard.callback(_c.DoTimestep, self.sample)
        return methods

    def outcome(self, guard: Guard, steps: Any, is_tuple: bool) -> Evolution:
        """Collective."""
        runtime = guard.runtime
        is_still = runtime.least(not self.has_moved) and not runtime.least(not self.has_stepped)
        if is_still and runtime.rank == 0:
            advice = "move changed no walker. It must work in place: x += dx, not x = x + dx"
            warnings.warn(advice, RuntimeWarning, stacklevel=3)
        final = runtime.broadcast_bytes(self.final, 0)
        weights = numpy.frombuffer(final, float, len(final) // (8 + self.row.itemsize)).copy()
        arrays = self.copies(numpy.frombuffer(final, self.row, offset=weights.nbytes))
        return Evolution(
            tuple(arrays) if is_tuple else arrays[0],
            weights,
            steps["sizes"][:, 2].copy(),
            self.observables.by_name(steps["sums"].copy()),
            *steps["weights"].T.copy(),
        )


def evolve(
    walkers: Any,
    move: Callable[..., Any],
    steps: int,
    *,
    observables: Mapping[str, Observable] | None = None,
    observe: Callable[[Census], object] | None = None,
    weighted: bool = False,
    resample_below: float | None = None,
    seed: int | None = None,
    blocks: int | None = None,
    max_walkers: int | None = None,
    checkpoint: Folder = None,
    version: object = None,
    progress: bool = False,
) -> Evolution:
    """Takes an array of walkers, or a tuple of arrays, through the steps.

    move(*arrays) or move(*arrays, step) changes a block's walkers in place. It returns their
    markers, or if `weighted` the logs of the factors on their weights. The ranks start from rank
    0's walkers, and all get the result.
    """
    seed = _checkpoint.seed_for(checkpoint, _random.checked(seed))
    is_tuple, bar = isinstance(walkers, tuple), Bar()

    def show(census: Census) -> None:
        census.observables = run.observables.by_name(census.observables)
        run.keys.begin(Family.OBSERVE, 0, census.step)
        if observe:
            observe(census)

    with guarded() as guard:
        runtime = guard.runtime
        arrays = guard.everywhere(lambda: _checked(walkers if is_tuple else [walkers]))
        arrays = runtime.broadcast(arrays)
        run = guard.everywhere(lambda: _Run(arrays, move, observables or {}))
        run.is_weighted, run.keys.seed = weighted, runtime.broadcast(_random.or_drawn(seed))
        observer = Observer(len(run.observables.reductions), show if observe else None)
        functions: Any = move, observe, observables
        saving = _checkpoint.options(
            guard, checkpoint, functions, arrays, version, **observer.checkpoint_callbacks(guard)
        )
        options = _c.PopulationOptions(
            seed=run.keys.seed,
            blocks=_default_blocks(len(arrays[0])) if blocks is None else blocks or -1,
            max_walkers=max_walkers or 0,
            threshold_factor=1.08,  # the ranks wait for the largest block
            observe=guard.callback(_c.Observe, observer.observe),
            weighted=weighted,
            # The library takes 0 for its default.
            resample_below=0 if resample_below is None else resample_below or -1,
            keep_walkers=True,
            **saving,
        )
        if progress:
            options.progress = guard.callback(_c.Callback, bar.show_report)
        with run.keys, guard.saving_on_signals() if saving else nullcontext():
            status = runtime.c.fnc_time_integration(
                runtime.handle,
                guard.callback(_c.InitializeWalkers, run.fill),
                None,
                guard.callback(_c.Callback, run.keep_final),
                ctypes.byref(run.methods(guard)),
                steps,
                None,
                ctypes.byref(options),
            )
        guard.settle(status)
        return run.outcome(guard, observer.rows(), is_tuple)
