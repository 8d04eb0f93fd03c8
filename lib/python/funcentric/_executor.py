"""A concurrent.futures.Executor on the lasting workers."""

import atexit
import concurrent.futures
import multiprocessing
import operator
import threading
import time
import weakref
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future
from functools import partial
from typing import Any, TypeVar

from ._lasting import Job, Workers
from .multiprocessing import Results

T = TypeVar("T")
_in_use: "weakref.WeakSet[Workers]" = weakref.WeakSet()


def _finish(future: Future[T], _first: int, values: list[T], failures: dict[int, Any]) -> None:
    if failures:
        future.set_exception(failures[0])
    else:
        future.set_result(values[0])


def _each(results: Results[T], count: int, deadline: float | None) -> Iterator[T]:
    for _ in range(count):
        try:
            yield results.next(None if deadline is None else deadline - time.monotonic())
        except multiprocessing.TimeoutError:
            raise concurrent.futures.TimeoutError from None


def _finish_all() -> None:
    for workers in list(_in_use):
        workers.wait_until_idle()


class Executor(concurrent.futures.Executor):
    """Stands in for ProcessPoolExecutor. Any thread may submit."""

    def __init__(
        self,
        max_workers: int | None = None,
        mp_context: object = None,
        initializer: Callable[..., object] | None = None,
        initargs: Iterable[Any] = (),
        *,
        seed: int | None = None,
        timeout: float | None = None,
        retries: int = 0,
        cores_per_call: int = 0,
    ) -> None:
        if max_workers is not None and operator.index(max_workers) < 1:
            raise ValueError("max_workers must be greater than 0")
        if initializer is not None and not callable(initializer):
            raise TypeError("the initializer must be callable")
        initialize = partial(initializer, *initargs) if initializer else None
        self._workers = Workers(
            max_workers,
            initialize,
            seed=seed,
            timeout=timeout,
            retries=retries,
            cores_per_call=cores_per_call,
        )
        self._max_workers = self._workers.count
        self._futures: weakref.WeakSet[Future[Any]] = weakref.WeakSet()
        self._lock, self._is_shut = threading.RLock(), False
        _in_use.add(self._workers)
        # As in the standard executor, the program does not exit before its calls have ended.
        atexit.unregister(_finish_all)
        atexit.register(_finish_all)

    def set_aside(self, rank: int) -> None:
        """Gives that rank no more calls."""
        self._workers.engine.set_aside(rank)

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        future: Future[T] = Future()
        job = Job(partial(fn, *args, **kwargs), [()], partial(_finish, future), spreads=True)
        job.may_begin = future.set_running_or_notify_cancel
        with self._lock:
            self._add(job)
            self._futures.add(future)
        return future

    def _add(self, job: Job) -> None:
        with self._lock:
            if self._is_shut:
                raise RuntimeError("cannot schedule new futures after shutdown")
            self._workers.add(job)

    def map(
        self,
        fn: Callable[..., T],
        *iterables: Iterable[Any],
        timeout: float | None = None,
        chunksize: int = 1,
    ) -> Iterator[T]:
        """With a chunksize over 1 the calls share requests, and cannot be cancelled."""
        if operator.index(chunksize) < 1:
            raise ValueError("chunksize must be at least 1")
        if chunksize == 1:
            return super().map(fn, *iterables, timeout=timeout)
        items = list(zip(*iterables, strict=False))
        results: Results[T] = Results(in_order=True, keep_going=False)
        self._add(Job(fn, items, partial(results._deliver, 0), spreads=True))
        return _each(results, len(items), None if timeout is None else time.monotonic() + timeout)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        with self._lock:
            self._is_shut = True
            futures = list(self._futures) if cancel_futures else []
        for future in futures:
            future.cancel()
        if wait:
            self._end()
        else:
            threading.Thread(target=self._end, daemon=True).start()

    def _end(self) -> None:
        self._workers.wait_until_idle()
        self._workers.terminate()
