"""Population Monte Carlo. A block is one Walkers object, and stands where the paper has a rank."""

import copy
import ctypes
import io
import itertools
import math
import pickle
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy

from . import _c, _checkpoint, _random
from ._census import Census, Observer
from ._checkpoint import Folder
from ._errors import NumericalError
from ._guard import Guard, accepts, guarded
from ._pickling import dumps
from ._random import Family
from ._runtime import Runtime, array_at, bytes_at, check
from ._sweep import simple_partitioning

_DEFAULT_BLOCKS = 16


class Walkers(Protocol):
    """What do_timestep needs. finalize_timestep, cut_slice and paste_slice are optional."""

    def __len__(self) -> int: ...
    def move(self) -> object: ...
    def get_marker(self, walker: int, /) -> float: ...
    def append(self, walker: int, nchilds: int, /) -> object: ...
    def delete(self, walker: int, /) -> object: ...
    def sample_observables(self) -> Any: ...


def _whole(walker: int, marker: float) -> int:
    if not 0 <= marker < math.inf:
        raise NumericalError(f"the marker of walker {walker} is {marker}")
    whole = int(marker)
    return whole if whole == marker else whole + int(_random.rng().random() < marker - whole)


def do_timestep(walkers: Walkers) -> Any:
    """Moves the walkers, branches them, and returns sample_observables().

    A marker is the expected number of that walker: a fraction is rounded up or down at random.
    """
    walkers.move()
    markers = enumerate(map(walkers.get_marker, range(len(walkers))))
    changes = [(walker, _whole(walker, marker)) for walker, marker in markers if marker != 1]
    for walker, number in changes:
        if number > 1:
            walkers.append(walker, number - 1)
    # From the end, so that the indices of those still to go stay right.
    for walker, number in reversed(changes):
        if number == 0:
            walkers.delete(walker)
    return walkers.sample_observables()


@dataclass
class _Block:
    index: int = -1
    walkers: Any = None
    steps: int = 0
    results: bytearray = field(default_factory=bytearray)  # a pickle for each step


def _can_slice(walkers: object) -> bool:
    return hasattr(walkers, "cut_slice") and hasattr(walkers, "paste_slice")


def _split(walkers: Any, blocks: int) -> list[Any]:
    if blocks > 1 and not _can_slice(walkers):
        raise TypeError("walkers need cut_slice and paste_slice to be cut into blocks")
    counts = simple_partitioning(len(walkers), blocks)[:0:-1]
    slices = [copy.deepcopy(walkers.cut_slice(len(walkers) - count)) for count in counts]
    parts = [walkers]
    for piece in reversed(slices):
        parts.append(copy.deepcopy(walkers))
        parts[-1].cut_slice(0)
        parts[-1].paste_slice(piece)
    return parts


class _Population:
    """One run of fnc_time_integration. C knows a block by its key in `self.blocks`."""

    def __init__(
        self, initialize: Callable[..., Any], step: Callable[[Any], Any], count: int, seed: int
    ) -> None:
        self.initialize, self.step, self.count, self.seed = initialize, step, count, seed
        self.c = _c.library()
        self.blocks: dict[int, _Block] = {}
        self.keys = itertools.count(1)
        self.observe: Callable[[Census], object] | None = None
        self.sums = 0
        self.finished: dict[int, bytearray] = {}
        # C needs the number of steps before it asks for any block, so each rank makes the first.
        _random.begin(seed, Family.BLOCK_START)
        if accepts(initialize, 2):
            first, self.steps = initialize(0, count)
            self.made = {0: first}
        else:
            first, self.steps = initialize()
            self.made = dict(enumerate(_split(first, count)))
        self.steps = ctypes.c_int64(self.steps).value
        factor = float(getattr(first, "threshold_factor", 0))
        self.threshold_factor = factor if _can_slice(first) else math.inf

    def run(
        self, guard: Guard, max_walkers: int, checkpoint: Folder, version: object
    ) -> list[list[Any]]:
        """Collective. Gives rank 0 each block's result of each step."""
        methods = _c.WalkerMethods(
            observables=self.sums,
            finalize_timestep=guard.callback(_c.FinalizeTimestep, self._finalize_timestep),
            len=guard.callback(_c.Len, self._len),
            cut_slice=guard.callback(_c.CutSlice, self._cut),
            paste_slice=guard.callback(_c.PasteSlice, self._paste),
            create=guard.callback(_c.Create, self._create),
            destroy=guard.callback(_c.Callback, self._destroy),
        )
        observer = Observer(self.sums, self._show)
        functions: Any = (self.step, self.observe) if self.observe else self.step
        callbacks = observer.checkpoint_callbacks(guard) if self.observe else {}
        saving = _checkpoint.options(
            guard, checkpoint, functions, [self.made[0]], version, **callbacks
        )
        options = _c.PopulationOptions(
            seed=self.seed,
            blocks=self.count,
            max_walkers=max_walkers,
            threshold_factor=self.threshold_factor,
            **saving,
        )
        if self.observe:
            options.observe = guard.callback(_c.Observe, observer.observe)
        with guard.saving_on_signals() if saving else nullcontext():
            status = self.c.fnc_time_integration(
                guard.runtime.handle,
                guard.callback(_c.InitializeWalkers, self._fill),
                guard.callback(_c.DoTimestep, self._advance),
                None,
                ctypes.byref(methods),
                self.steps,
                None,
                ctypes.byref(options),
            )
        guard.settle(status)
        self._gather(guard.runtime)
        return guard.everywhere(self._results if guard.runtime.rank == 0 else list)

    def _show(self, census: Census) -> None:
        _random.begin(self.seed, Family.OBSERVE, 0, census.step)
        if self.observe:
            self.observe(census)
        if census.stop:
            self.steps = census.step + 1

    def _gather(self, runtime: Runtime) -> None:
        own = pickle.dumps(self.finished if runtime.rank > 0 else {})
        for received in runtime.gather_bytes(own, 0):
            self.finished.update(pickle.loads(received))

    def _results(self) -> list[list[Any]]:
        files = (io.BytesIO(self.finished[index]) for index in range(self.count))
        return [[pickle.load(file) for _ in range(self.steps)] for file in files]

    def _create(self, place: Any) -> None:
        place[0] = key = next(self.keys)
        self.blocks[key] = _Block()

    def _destroy(self, key: int) -> None:
        block = self.blocks.pop(key)
        if block.steps >= self.steps:
            self.finished[block.index] = block.results

    def _fill(self, key: int, index: int, _count: int, _stream: int) -> None:
        if index not in self.made:
            _random.begin(self.seed, Family.BLOCK_START, index)
            self.made[index], steps = self.initialize(index, self.count)
            if steps != self.steps:
                raise ValueError(f"block 0 has {self.steps} steps, but block {index} has {steps}")
        self.blocks[key] = _Block(index, self.made.pop(index))

    def _len(self, key: int, count: Any) -> None:
        walkers = self.blocks[key].walkers
        count[0] = 0 if walkers is None else len(walkers)

    def _advance(self, key: int, step: int) -> None:
        block = self.blocks[key]
        _random.begin(self.seed, Family.BLOCK_STEP, block.index, self.c.fnc_step_index(step))
        block.results += pickle.dumps(result := self.step(block.walkers), -1)
        if self.observe and numpy.size(result) != self.sums:
            raise ValueError(
                f"observe expects sums={self.sums} numbers from a step, not {result!r}"
            )
        if self.observe:
            array_at(self.c.fnc_step_observables(step), (self.sums,))[:] = numpy.ravel(result)
        block.steps += 1

    def _finalize_timestep(self, key: int, censuses: Any) -> None:
        block, census = self.blocks[key], censuses[0]
        if hasattr(block.walkers, "finalize_timestep"):
            _random.begin(self.seed, Family.BLOCK_BOOKKEEPING, block.index, census.step)
            block.walkers.finalize_timestep(census.old_size, census.new_size)

    def _cut(self, key: int, keep: int, destination: int) -> None:
        """A block that gives up all its walkers may be moving, so its whole state goes along."""
        block = self.blocks[key]
        whole = dumps(block) if keep == 0 else b""
        if _can_slice(block.walkers):
            piece = block.walkers.cut_slice(keep)
        else:
            piece = block.walkers = None
        data = dumps((block.index, whole, piece))
        check(self.c.fnc_slice_write(destination, data, len(data)))

    def _paste(self, key: int, data: int, size: int) -> None:
        source, whole, piece = pickle.loads(bytes_at(data, size))
        if self.blocks[key].index in (-1, source):
            self.blocks[key] = pickle.loads(whole)
        else:
            self.blocks[key].walkers.paste_slice(piece)


def _integrate(
    initialize: Callable[..., Any],
    step: Callable[[Any], Any],
    deliver: Callable[[list[list[Any]]], object],
    blocks: int,
    seed: int | None = None,
    max_walkers: int | None = None,
    checkpoint: Folder = None,
    version: object = None,
    observe: Callable[[Census], object] | None = None,
    sums: int = 1,
) -> None:
    seed = _checkpoint.seed_for(checkpoint, _random.checked(seed))
    if blocks < 1:
        raise ValueError("there must be at least one block")
    with guarded() as guard:
        _random.follow_rank_0(guard.runtime)
        key = _random.or_drawn(seed)
        with _random.preserved():
            population = guard.everywhere(lambda: _Population(initialize, step, blocks, key))
            population.observe, population.sums = observe, sums if observe else 0
            results = population.run(guard, max_walkers or 0, checkpoint, version)
        with _random.keyed(seed, Family.FINALIZE):
            guard.everywhere(lambda: guard.runtime.rank == 0 and deliver(results))


def time_integration(
    initialize: Callable[..., tuple[Any, int]],
    do_timestep: Callable[[Any], Any],
    finalize: Callable[[list[Any]], object],
    *,
    blocks: int | None = None,
    combine: Callable[[list[Any]], Any] | None = None,
    seed: int | None = None,
    max_walkers: int | None = None,
    checkpoint: Folder = None,
    version: object = None,
    observe: Callable[[Census], object] | None = None,
    sums: int = 1,
) -> None:
    """Steps the (walkers, timesteps) that initialize() or initialize(block, blocks) gives.

    finalize runs on rank 0, with an item for each step. Where there are blocks, an item is the
    list of their results, or what `combine` makes of that list.
    """
    if blocks is None and not accepts(initialize, 2):
        blocks, combine = 1, combine or (lambda results: results[0])

    def deliver(results: list[list[Any]]) -> None:
        finalize([(combine or list)(list(step)) for step in zip(*results, strict=True)])

    count = _DEFAULT_BLOCKS if blocks is None else blocks
    _integrate(
        initialize,
        do_timestep,
        deliver,
        count,
        seed,
        max_walkers,
        checkpoint,
        version,
        observe,
        sums,
    )


def parallel_time_integration(
    initialize: Callable[[int, int], tuple[Any, int]],
    do_timestep: Callable[[Any], Any],
    finalize: Callable[[list[Any]], object],
    my_rank: object = None,
    num_procs: object = None,
    send: object = None,
    recv: object = None,
    all_gather: object = None,
    *,
    blocks: int = _DEFAULT_BLOCKS,
    **options: Any,
) -> None:
    """time_integration, but finalize gets all of block 0's results, then block 1's, and so on.

    The arguments from my_rank to all_gather are ignored.
    """

    def deliver(results: list[list[Any]]) -> None:
        finalize([result for block in results for result in block])

    _integrate(initialize, do_timestep, deliver, blocks, **options)
