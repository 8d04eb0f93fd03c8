"""An open sweep of the library's, with a thread that collects its outputs."""

import atexit
import ctypes
import os
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

from . import _c
from ._errors import Error
from ._forking import flush, fork_keeper
from ._runtime import Runtime, bytes_at, check, error_for, total_workers
from ._worker import Worker

Receiver = Callable[[bytes | Exception], None]
_SECONDS_BETWEEN_LOOKS = 0.02
_running: set["Engine"] = set()


_slot: int | None = None


def slot() -> int:
    """In a lasting pool's worker: a number from 0 that no other worker of this host has."""
    if _slot is None:
        raise Error("only a worker of a lasting pool has a slot")
    return _slot


class Limits(NamedTuple):
    """What each call may have. One open sweep has one set of these."""

    timeout: float | None = None
    cores: int = 0

    def workers(self) -> int:
        return max(total_workers() // max(self.cores, 1), 1)


class Engine:
    """Collective to make. On the other ranks it has then worked until rank 0 closed it."""

    def __init__(self, own: Runtime, worker: Worker, helpers: int, limits: Limits) -> None:
        self.c, self.limits, self.process = own.c, limits, os.getpid()
        self.workers, worker.rank = helpers or limits.workers(), own.rank
        self.handle = ctypes.c_void_p()
        self.news = threading.Condition(threading.Lock())
        self.receivers: dict[int, Receiver] = {}
        self.ending: Exception | None = None
        self.worker, self.func = worker, _c.Callback(self._func)
        options = _c.SweepOptions(
            isolated=True,
            keep_going=True,
            unordered=True,
            helpers=helpers,
            timeout=limits.timeout or 0,
            cores_per_call=limits.cores,
            fork=_c.Fork(lambda _user: fork_keeper(self.workers)),
        )
        place = ctypes.byref(self.handle)
        check(self.c.fnc_sweep_open(own.handle, self.func, None, ctypes.byref(options), place))
        if own.rank > 0:
            self.c.fnc_sweep_close(place, 0)
            return
        self.thread = threading.Thread(target=self._collect, name="funcentric", daemon=True)
        self.thread.start()
        _running.add(self)
        # Exit handlers run last first, and this must come before the runtime's.
        atexit.unregister(_close_all)
        atexit.register(_close_all)

    def _func(self, _user: int, call: int) -> int:
        global _slot
        size, _slot = ctypes.c_size_t(), self.c.fnc_call_slot(call)
        try:
            message = bytes_at(self.c.fnc_call_input(call, ctypes.byref(size)), size.value)
            answer = self.worker.answer(message)
            return int(self.c.fnc_call_set_output(call, answer, len(answer)))
        except BaseException as error:
            return int(self.c.fnc_fail(b"%s", repr(error).encode(errors="replace")))
        finally:
            flush()

    def submit(self, message: bytes, receiver: Receiver, avoided: Sequence[int]) -> None:
        """The receiver runs on the engine's thread."""
        index, ranks = ctypes.c_int64(), (ctypes.c_int64 * len(avoided))(*avoided)
        with self.news:
            if self.ending:
                raise self.ending
            check(
                self.c.fnc_sweep_submit_avoiding(
                    self.handle, message, len(message), ranks, len(ranks), ctypes.byref(index)
                )
            )
            self.receivers[index.value] = receiver
            self.news.notify_all()

    def set_aside(self, rank: int) -> None:
        with self.news:
            if self.ending:
                raise self.ending
            check(self.c.fnc_sweep_set_aside(self.handle, rank))

    def _collect(self) -> None:
        outputs = ctypes.c_void_p()
        while True:
            with self.news:
                self.news.wait_for(lambda: self.receivers or self.ending)
                if self.ending:
                    break
            status = self.c.fnc_sweep_collect(
                self.handle, _SECONDS_BETWEEN_LOOKS, ctypes.byref(outputs)
            )
            if status:
                self.ending = error_for(status)
            else:
                self._hand_out(outputs)
        with self.news:
            self.c.fnc_sweep_close(ctypes.byref(self.handle), 0)
            receivers, self.receivers = self.receivers, {}
            self.news.notify_all()
        _running.discard(self)
        for receiver in receivers.values():
            receiver(self.ending or Error())

    def _hand_out(self, outputs: ctypes.c_void_p) -> None:
        first, size = self.c.fnc_outputs_first(outputs), ctypes.c_size_t()
        for index in range(first, first + self.c.fnc_outputs_count(outputs)):
            answer = bytes_at(
                self.c.fnc_outputs_get(outputs, index, ctypes.byref(size)), size.value
            )
            with self.news:
                receiver = self.receivers[index]
            try:
                receiver(answer or self._failure(outputs, index))
            except BaseException:  # a callback's fault must not leave the other calls waiting
                sys.excepthook(*sys.exc_info())
            with self.news:
                del self.receivers[index]
                if not self.receivers:
                    self.news.notify_all()

    def _failure(self, outputs: ctypes.c_void_p, index: int) -> Error:
        reason = self.c.fnc_outputs_message(outputs, index).decode(errors="replace")
        return Error(f"the call failed: {reason}")

    def close(self, *, when_idle: bool = False) -> None:
        """Kills the workers. What has not finished fails."""
        if os.getpid() != self.process:
            return
        is_own_thread = threading.current_thread() is self.thread
        with self.news:
            self.news.wait_for(lambda: not when_idle or not self.receivers or is_own_thread)
            self.ending = self.ending or Error("the pool was terminated")
            self.news.notify_all()
        if not is_own_thread:
            self.thread.join()


def _close_all() -> None:
    for engine in list(_running):
        with suppress(Exception):
            engine.close()
