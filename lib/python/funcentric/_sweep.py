"""Independent evaluations. C gets only a count, and each process looks its inputs up."""

import ctypes
import os
import pickle
import secrets
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from . import _c, _checkpoint, _errors, _random
from ._checkpoint import Folder
from ._forking import flush, fork_keeper
from ._guard import Guard, guarded
from ._pickling import fingerprint
from ._progress import Bar
from ._random import Family
from ._runtime import bytes_at, check, total_workers
from ._shipping import dumps_result

T = TypeVar("T")
Inputs = Iterable[tuple[Iterable[Any], Mapping[str, Any]]]
_INPUTS_COMPARED = 64


@dataclass(frozen=True)
class Manner:
    """How the calls of a map are made."""

    isolated: bool = True
    timeout: float | None = None
    keep_going: bool = False
    retries: int = 0
    progress: bool = False


class _Failure:
    """Unpickles as the exception that it stands for."""

    def __init__(self, packed: bytes) -> None:
        self.packed = packed

    def __reduce__(self) -> tuple[Any, ...]:
        return _errors.unpack, (self.packed,)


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

    def run(self, manner: Manner, **saving: Any) -> list[bytes]:
        """Collective. Gives rank 0 the pickled outputs."""
        guard, self.manner, bar = self.guard, manner, Bar()

        options = _c.SweepOptions(
            seed=self.seed,
            isolated=manner.isolated,
            timeout=manner.timeout or 0,
            keep_going=manner.keep_going,
            retry_failed=True,
            fork=_c.Fork(self._fork),
            # Python handles signals only while it runs.
            progress=guard.callback(_c.Callback, bar.show_report if manner.progress else id),
            **saving,
        )
        initialize = guard.callback(_c.Callback, self._count)
        finalize = guard.callback(_c.Callback, self._collect)
        with tempfile.TemporaryFile("a+b") as failures, _random.preserved():
            self.failures = failures.fileno()
            func = _c.Callback(self._in_helper if manner.isolated else self._in_program)
            status = self.c.fnc_solve_problem(
                guard.runtime.handle, initialize, func, finalize, None, ctypes.byref(options)
            )
            failures.seek(0)
            raised: dict[int, bytes] = {}
            with suppress(EOFError, pickle.UnpicklingError):
                while True:
                    raised.update(pickle.load(failures))
        guard.settle(status, b"" if manner.keep_going else next(iter(raised.values()), b""))
        for part in (
            guard.runtime.gather_bytes(pickle.dumps(raised), 0) if manner.keep_going else ()
        ):
            for index, packed in pickle.loads(part).items():
                self.outputs[index] = pickle.dumps(_Failure(packed))
        return self.outputs

    def _count(self, inputs: int) -> None:
        check(self.c.fnc_inputs_set_count(inputs, len(self.inputs)))

    def _fork(self, _user: int) -> int:
        child = fork_keeper(total_workers())
        self.guard.may_raise |= child == 0
        return child

    def _call(self, call: int) -> None:
        index, retries = self.c.fnc_call_index(call), self.manner.retries
        while True:
            _random.begin_call(self.seed, index, self.keys_globals, not self.has_own_streams)
            self.has_own_streams = True
            try:
                output = dumps_result(self.evaluate(self.inputs[index]))
                break
            except Exception:
                if (retries := retries - 1) < 0:
                    raise
        if status := self.c.fnc_call_set_output(call, output, len(output)):
            check(status)

    def _note(self, call: int, error: BaseException) -> int:
        index = self.c.fnc_call_index(call)
        with suppress(Exception):
            packed = _errors.pack(error, f"for input {index} on rank {self.guard.runtime.rank}")
            os.write(self.failures, pickle.dumps({index: packed}))
        return _c.ERROR_CALLBACK

    def _in_helper(self, _user: int, call: int) -> int:
        """A helper is killed when the sweep ends, so what it prints cannot wait in a buffer."""
        try:
            self._call(call)
        except BaseException as error:
            return self._note(call, error)
        finally:
            flush()
        return 0

    def _in_program(self, _user: int, call: int) -> int:
        status = self.guard.attempt(self._call, call)
        if self.manner.keep_going and isinstance(error := self.guard.error, Exception):
            self.guard.error = None
            return self._note(call, error)
        return status

    def _collect(self, outputs: int) -> None:
        size = ctypes.c_size_t()
        get, place = self.c.fnc_outputs_get, ctypes.addressof(size)
        self.outputs = [
            bytes_at(get(outputs, i, place), size.value) for i in range(len(self.inputs))
        ]
        for index in (index for index, output in enumerate(self.outputs) if not output):
            reason = self.c.fnc_outputs_message(outputs, index).decode(errors="replace")
            self.outputs[index] = pickle.dumps(
                _errors.Error(f"func failed for input {index}: {reason}")
            )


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
    version: object = None,
    keep_going: bool = False,
    retries: int = 0,
    progress: bool = False,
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
        saving = _checkpoint.options(guard, checkpoint, func, inputs, version)
        sweep = Sweep(guard, lambda pair: func(*pair[0], **pair[1]), inputs, _random.or_drawn(seed))
        outputs = sweep.run(Manner(isolated, timeout, keep_going, retries, progress), **saving)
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
    version: object = None,
    keep_going: bool = False,
    retries: int = 0,
    progress: bool = False,
) -> list[T]:
    """list(map(func, iterable, ...)) on all cores. Every rank gets the whole list."""
    seed = _checkpoint.seed_for(checkpoint, _random.checked(seed))
    with guarded() as guard:
        source = zip(iterable, *iterables, strict=False) if iterables else iterable
        inputs = guard.everywhere(lambda: list(source))
        _check_same_inputs(guard, inputs)
        saving = _checkpoint.options(guard, checkpoint, func, inputs, version)
        evaluate = (lambda arguments: func(*arguments)) if iterables else func
        outputs = Sweep(guard, evaluate, inputs, seed).run(
            Manner(isolated, timeout, keep_going, retries, progress), **saving
        )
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
