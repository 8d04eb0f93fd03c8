"""Independent evaluations. C gets only a count, and each process looks its inputs up."""

import ctypes
import gc
import os
import pickle
import random
import secrets
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import numpy

from . import _c, _checkpoint, _errors, _random
from ._checkpoint import Folder
from ._guard import Guard, guarded
from ._pickling import fingerprint
from ._random import Family
from ._runtime import check

T = TypeVar("T")
Inputs = Iterable[tuple[Iterable[Any], Mapping[str, Any]]]
_INPUTS_COMPARED = 64


def _flush() -> None:
    for stream in sys.stdout, sys.stderr:
        try:
            stream.flush()
        except (AttributeError, OSError, ValueError):  # absent or closed
            pass


class Sweep:
    """One run of fnc_solve_problem over `evaluate(input)`."""

    def __init__(
        self, guard: Guard, evaluate: Callable[[Any], Any], inputs: Sequence[Any], seed: int | None
    ) -> None:
        self.guard, self.c = guard, guard.runtime.c
        self.evaluate, self.inputs = evaluate, inputs
        # Keying the global generators costs several times more than all the rest of a call.
        self.keys_globals = seed is not None
        self.seed: int = guard.runtime.broadcast(secrets.randbits(64)) if seed is None else seed
        self.outputs: list[bytes] = []
        self.failures = -1
        self.has_own_streams = False

    def run(self, isolated: bool, timeout: float | None, **saving: Any) -> list[bytes]:
        """Collective. Gives rank 0 the pickled outputs."""
        guard = self.guard
        options = _c.SweepOptions(
            seed=self.seed,
            isolated=isolated,
            timeout=timeout or 0,
            fork=_c.Fork(self._fork),
            # Python handles signals only while it runs.
            progress=guard.callback(_c.Callback, lambda _progress: None),
            **saving,
        )
        initialize = guard.callback(_c.Callback, self._count)
        func = _c.Callback(self._in_helper) if isolated else guard.callback(_c.Callback, self._call)
        finalize = guard.callback(_c.Callback, self._collect)
        with tempfile.TemporaryFile("a+b") as failures, _random.preserved():
            self.failures = failures.fileno()
            status = self.c.fnc_solve_problem(
                guard.runtime.handle, initialize, func, finalize, None, ctypes.byref(options)
            )
            failures.seek(0)
            first_failure = b""
            with suppress(EOFError, pickle.UnpicklingError):
                first_failure = pickle.load(failures)
        guard.settle(status, first_failure)
        return self.outputs

    def _count(self, inputs: int) -> None:
        check(self.c.fnc_inputs_set_count(inputs, len(self.inputs)))
        _flush()

    def _fork(self, _user: int) -> int:
        try:
            # Python warns of StarPU's threads, which a helper never needs.
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)
                child = os.fork()
        except OSError:
            return -1
        if child == 0:
            self.guard.may_raise = True
            gc.freeze()  # or a collection would copy every page of the program
        return child

    def _call(self, call: int) -> None:
        index = self.c.fnc_call_index(call)
        if self.keys_globals:
            _random.begin(self.seed, Family.EVALUATION, index)
        else:
            if not self.has_own_streams:
                numpy.random.seed()
                random.seed()
                self.has_own_streams = True
            _random.work.key, _random.work.generator = (self.seed, 1, index, 0), None
        output = pickle.dumps(self.evaluate(self.inputs[index]), -1)
        if status := self.c.fnc_call_set_output(call, output, len(output)):
            check(status)

    def _in_helper(self, _user: int, call: int) -> int:
        """A helper is killed when the sweep ends, so what it prints cannot wait in a buffer."""
        try:
            self._call(call)
        except BaseException as error:
            place = f"for input {self.c.fnc_call_index(call)} on rank {self.guard.runtime.rank}"
            _flush()
            with suppress(Exception):
                os.write(self.failures, pickle.dumps(_errors.pack(error, place)))
            return _c.ERROR_CALLBACK
        _flush()
        return 0

    def _collect(self, outputs: int) -> None:
        size = ctypes.c_size_t()
        get, read, place = self.c.fnc_outputs_get, ctypes.string_at, ctypes.addressof(size)
        self.outputs = [read(get(outputs, i, place), size.value) for i in range(len(self.inputs))]


def loads_each(outputs: list[bytes]) -> list[Any]:
    return [pickle.loads(output) for output in outputs]


def _check_same_inputs(guard: Guard, inputs: Sequence[Any]) -> None:
    runtime = guard.runtime
    if runtime.ranks == 1:
        return
    own = guard.everywhere(lambda: fingerprint(inputs[:: len(inputs) // _INPUTS_COMPARED + 1]))
    if not runtime.least(runtime.broadcast(own) == own):
        raise _errors.Error(
            "the ranks have different inputs. Seed what draws them, or use funcentric.Pool"
        )


def solve_problem(
    initialize: Callable[[], Inputs],
    func: Callable[..., T],
    finalize: Callable[[list[T]], object],
    *,
    seed: int | None = None,
    isolated: bool = True,
    timeout: float | None = None,
    checkpoint: Folder = None,
) -> None:
    """Calls func(*args, **kwargs) for each pair that initialize() lists.

    initialize runs on every rank. finalize runs on rank 0, with the outputs in input order.
    """
    seed = _checkpoint.seed_for(checkpoint, _random.checked(seed))
    with guarded() as guard:
        _random.follow_rank_0(guard.runtime)
        with _random.keyed(seed, Family.INITIALIZE):
            inputs = guard.everywhere(lambda: [(args, kwargs) for args, kwargs in initialize()])
        _check_same_inputs(guard, inputs)
        saving = guard.everywhere(lambda: _checkpoint.options(checkpoint, func, inputs))
        sweep = Sweep(guard, lambda pair: func(*pair[0], **pair[1]), inputs, _random.or_drawn(seed))
        outputs = sweep.run(isolated, timeout, **saving)
        with _random.keyed(seed, Family.FINALIZE):
            guard.everywhere(lambda: guard.runtime.rank == 0 and finalize(loads_each(outputs)))


def parallel_solve_problem(
    initialize: Callable[[], Inputs],
    func: Callable[..., T],
    finalize: Callable[[list[T]], object],
    my_rank: object = None,
    num_procs: object = None,
    send: object = None,
    recv: object = None,
    **options: Any,
) -> None:
    """solve_problem. The arguments from my_rank to recv are ignored."""
    solve_problem(initialize, func, finalize, **options)


def map(
    func: Callable[..., T],
    iterable: Iterable[Any],
    *iterables: Iterable[Any],
    seed: int | None = None,
    isolated: bool = True,
    timeout: float | None = None,
    checkpoint: Folder = None,
) -> list[T]:
    """list(map(func, iterable, ...)) on all cores. Every rank gets the whole list."""
    seed = _checkpoint.seed_for(checkpoint, _random.checked(seed))
    with guarded() as guard:
        source = zip(iterable, *iterables, strict=False) if iterables else iterable
        inputs = guard.everywhere(lambda: list(source))
        _check_same_inputs(guard, inputs)
        saving = guard.everywhere(lambda: _checkpoint.options(checkpoint, func, inputs))
        evaluate = (lambda arguments: func(*arguments)) if iterables else func
        outputs = Sweep(guard, evaluate, inputs, seed).run(isolated, timeout, **saving)
        outputs = guard.runtime.broadcast(outputs)
        return guard.everywhere(lambda: loads_each(outputs))


def simple_partitioning(length: int, num_procs: int) -> list[int]:
    """The lengths of num_procs parts that differ by at most one, the longer ones first."""
    if length < 0 or num_procs < 1:
        raise ValueError(f"cannot cut {length} items into {num_procs} parts")
    counts = [ctypes.c_int64() for _ in range(num_procs)]
    split = _c.library().fnc_simple_partitioning
    for part, count in enumerate(counts):
        check(split(length, num_procs, part, None, ctypes.byref(count)))
    return [count.value for count in counts]
