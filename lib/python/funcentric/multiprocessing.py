"""A stand-in for multiprocessing.Pool, on all cores or, under mpirun, on all hosts."""

import operator
import threading
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from functools import partial
from multiprocessing import TimeoutError
from typing import Any, Generic, TypeVar

from ._lasting import Job, Workers
from ._runtime import total_workers as cpu_count

__all__ = ["AsyncResult", "Pool", "TimeoutError", "cpu_count"]
T = TypeVar("T")
Callback = Callable[[Any], object] | None
Failures = dict[int, BaseException]


class AsyncResult(Generic[T]):
    """As in multiprocessing, it is ready once every call has ended, even if one has failed."""

    def __init__(
        self, count: int, is_list: bool, keep_going: bool, callbacks: tuple[Callback, Callback]
    ) -> None:
        self._values: list[Any] = [None] * count
        self._failures: Failures = {}
        self._left, self._is_list, self._keep_going = count, is_list, keep_going
        self._callbacks, self._lock, self._ready = callbacks, threading.Lock(), threading.Event()
        if count == 0:
            self._ready.set()

    def _deliver(self, first: int, values: list[Any], failures: Failures) -> None:
        with self._lock:
            self._values[first : first + len(values)] = values
            for index, error in failures.items():
                (self._values if self._keep_going else self._failures)[first + index] = error
            self._left -= len(values)
            if self._left:
                return
        try:
            if callback := self._callbacks[bool(self._failures)]:
                callback(self._outcome())
        finally:
            self._ready.set()

    def _outcome(self) -> Any:
        if self._failures:
            return self._failures[min(self._failures)]
        return self._values if self._is_list else self._values[0]

    def ready(self) -> bool:
        return self._ready.is_set()

    def successful(self) -> bool:
        if not self.ready():
            raise ValueError("the result is not ready")
        return not self._failures

    def wait(self, timeout: float | None = None) -> None:
        self._ready.wait(timeout)

    def get(self, timeout: float | None = None) -> T:
        if not self._ready.wait(timeout):
            raise TimeoutError
        if self._failures:
            raise self._outcome()
        return self._outcome()  # type: ignore[no-any-return]


class Results(Generic[T]):
    """What imap gives. A call's exception is raised in its place, and the next can still be had."""

    def __init__(self, in_order: bool, keep_going: bool) -> None:
        self._in_order, self._keep_going = in_order, keep_going
        self._changed = threading.Condition()
        self._ready: deque[tuple[Any, bool]] = deque()
        self._early: dict[int, list[tuple[Any, bool]]] = {}
        self._released = 0
        self._count: int | None = None

    def _deliver(self, offset: int, first: int, values: list[Any], failures: Failures) -> None:
        run = [(value, False) for value in values]
        for index, error in failures.items():
            run[index] = error, not self._keep_going
        with self._changed:
            self._early[offset + first if self._in_order else self._released] = run
            while run := self._early.pop(self._released, []):
                self._ready.extend(run)
                self._released += len(run)
            self._changed.notify_all()

    def _end_at(self, count: int) -> None:
        with self._changed:
            self._count = count
            self._changed.notify_all()

    def __iter__(self) -> "Results[T]":
        return self

    def next(self, timeout: float | None = None) -> T:
        with self._changed:
            if not self._changed.wait_for(
                lambda: self._ready or self._released == self._count, timeout
            ):
                raise TimeoutError
            if not self._ready:
                raise StopIteration
            value, is_raised = self._ready.popleft()
        if is_raised:
            raise value
        return value  # type: ignore[no-any-return]

    __next__ = next


def _check_chunksize(chunksize: int | None) -> None:
    """It is otherwise ignored, since the calls are measured."""
    if chunksize is not None and operator.index(chunksize) < 1:
        raise ValueError(f"chunksize must be at least 1, not {chunksize}")


def _fixed(iterable: Iterable[Any]) -> Sequence[Any]:
    """The items as they are now. What cannot change needs no copy."""
    return iterable if isinstance(iterable, range | tuple) else list(iterable)


def _apply(func: Callable[..., T], args: Iterable[Any], kwds: Mapping[str, Any]) -> T:
    return func(*args, **kwds)


class Pool:
    """Workers that last until the pool is closed, and see the program as it was when it was made.

    Under mpirun only rank 0 returns from Pool(). The others serve its pools, and exit when it does.
    """

    def __init__(
        self,
        processes: int | None = None,
        initializer: Callable[..., object] | None = None,
        initargs: Iterable[Any] = (),
        maxtasksperchild: int | None = None,
        context: object = None,
        *,
        seed: int | None = None,
        timeout: float | None = None,
        keep_going: bool = False,
        retries: int = 0,
        cores_per_call: int = 0,
        progress: bool = False,
    ) -> None:
        if processes is not None and operator.index(processes) < 1:
            raise ValueError("a pool needs at least one process")
        if initializer is not None and not callable(initializer):
            raise TypeError("the initializer must be callable")
        if maxtasksperchild is not None:
            raise ValueError("workers last as long as the pool, so maxtasksperchild must be None")
        initialize = partial(initializer, *initargs) if initializer else None
        self._workers = Workers(
            processes,
            initialize,
            seed=seed,
            timeout=timeout,
            retries=retries,
            cores_per_call=cores_per_call,
            progress=progress,
        )
        self._keep_going, self._closed = keep_going, False
        self._readers: list[threading.Thread] = []
        self.size = self._processes = self._workers.count

    def set_aside(self, rank: int) -> None:
        """Gives that rank no more calls."""
        self._workers.engine.set_aside(rank)

    def _check_running(self) -> None:
        if self._closed:
            raise ValueError("Pool not running")

    def _start(
        self, func: Any, items: Sequence[Any], spreads: bool, is_list: bool, *callbacks: Callback
    ) -> AsyncResult[Any]:
        self._check_running()
        result: AsyncResult[Any] = AsyncResult(
            len(items), is_list, self._keep_going, (callbacks[0], callbacks[1])
        )
        if items:
            self._workers.add(Job(func, items, result._deliver, spreads))
        return result

    def apply(self, func: Callable[..., T], args: Iterable[Any] = (), kwds: Any = None) -> T:
        return self.apply_async(func, args, kwds).get()

    def apply_async(
        self,
        func: Callable[..., T],
        args: Iterable[Any] = (),
        kwds: Any = None,
        callback: Callback = None,
        error_callback: Callback = None,
    ) -> AsyncResult[T]:
        return self._start(
            _apply, [(func, args, kwds or {})], True, False, callback, error_callback
        )

    def map(
        self, func: Callable[[Any], T], iterable: Iterable[Any], chunksize: int | None = None
    ) -> list[T]:
        return self.map_async(func, iterable, chunksize).get()

    def map_async(
        self,
        func: Callable[[Any], T],
        iterable: Iterable[Any],
        chunksize: int | None = None,
        callback: Callback = None,
        error_callback: Callback = None,
    ) -> AsyncResult[list[T]]:
        _check_chunksize(chunksize)
        return self._start(func, _fixed(iterable), False, True, callback, error_callback)

    def starmap(
        self, func: Callable[..., T], iterable: Iterable[Any], chunksize: int | None = None
    ) -> list[T]:
        return self.starmap_async(func, iterable, chunksize).get()

    def starmap_async(
        self,
        func: Callable[..., T],
        iterable: Iterable[Any],
        chunksize: int | None = None,
        callback: Callback = None,
        error_callback: Callback = None,
    ) -> AsyncResult[list[T]]:
        _check_chunksize(chunksize)
        return self._start(func, _fixed(iterable), True, True, callback, error_callback)

    def imap(
        self, func: Callable[[Any], T], iterable: Iterable[Any], chunksize: int = 1
    ) -> Results[T]:
        return self._stream(func, iterable, chunksize, Results(True, self._keep_going))

    def imap_unordered(
        self, func: Callable[[Any], T], iterable: Iterable[Any], chunksize: int = 1
    ) -> Results[T]:
        return self._stream(func, iterable, chunksize, Results(False, self._keep_going))

    def _stream(
        self, func: Any, iterable: Iterable[Any], chunksize: int, results: Results[T]
    ) -> Results[T]:
        self._check_running()
        _check_chunksize(chunksize)
        if isinstance(iterable, Sized):
            items = _fixed(iterable)
            results._end_at(len(items))
            self._workers.add(Job(func, items, partial(results._deliver, 0)))
            return results
        reader = threading.Thread(target=self._read, args=(func, iterable, chunksize, results))
        reader.daemon = True
        reader.start()
        self._readers = [each for each in self._readers if each.is_alive()] + [reader]
        return results

    def _read(
        self, func: Any, source: Iterable[Any], chunksize: int, results: Results[Any]
    ) -> None:
        """An iterator may be slow or endless, so it is read on a thread, and not far ahead."""
        count, fault = 0, None
        group: list[Any] = []

        def send() -> None:
            nonlocal count, group
            self._workers.wait_for_room()
            self._workers.add(Job(func, group, partial(results._deliver, count)))
            count, group = count + len(group), []

        try:
            for item in source:
                group.append(item)
                if len(group) == chunksize:
                    send()
                if self._workers.terminated:
                    break
        except Exception as error:
            fault = error
        send()
        if fault:
            results._deliver(count, 0, [None], {0: fault})
        results._end_at(count + bool(fault))

    def close(self) -> None:
        self._closed = True

    def terminate(self) -> None:
        self._closed = True
        self._workers.terminate()

    def join(self) -> None:
        if not self._closed:
            raise ValueError("Pool is still running")
        for reader in [] if self._workers.terminated else self._readers:
            reader.join()
        self._workers.wait_until_idle()
        self._workers.terminate()

    def __enter__(self) -> "Pool":
        self._check_running()
        return self

    def __exit__(self, *_exception: object) -> None:
        self.terminate()

    def __reduce__(self) -> Any:
        raise NotImplementedError("a pool cannot be pickled or sent to another process")
