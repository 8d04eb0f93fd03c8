"""Carrying exceptions and signals past C, which can only return a status."""

import inspect
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from types import FrameType
from typing import Any, TypeVar

from . import _c, _errors
from ._runtime import error_for, runtime, turn

T = TypeVar("T")
_SIGNALS = "SIGINT", "SIGTERM", "SIGHUP", "SIGALRM", "SIGUSR1", "SIGUSR2"


class Guard:
    """Holds the first exception of a collective call until all ranks can raise it."""

    def __init__(self) -> None:
        self.runtime = runtime()
        self.error: BaseException | None = None
        self.may_raise = False
        self.saves = False
        self.interruption: BaseException | None = None

    def attempt(self, function: Callable[..., object], *arguments: Any) -> int:
        """Calls the function, unless something has failed, and gives a status."""
        outer = self.may_raise
        try:
            try:
                self.may_raise = True
                if self.error is None:
                    function(*arguments)
            finally:
                self.may_raise = outer
        except BaseException as error:
            self.error = error if self.error is None else self.error
        return 0 if self.error is None else _c.ERROR_CALLBACK

    def callback(self, prototype: Any, function: Callable[..., object]) -> Any:
        """A C function that drops `user`."""
        return prototype(lambda _user, *arguments: self.attempt(function, *arguments))

    def settle(self, status: int = 0, from_helper: bytes = b"") -> None:
        """Collective. Raises any rank's exception, or else the library's error, on all ranks."""
        failure = error_for(status) if status else None
        error, self.error = self.error, None
        own = from_helper if error is None else _errors.pack(error, f"on rank {self.runtime.rank}")
        first = self.runtime.from_lowest_rank(own)
        if error is not None and first == own:
            raise error
        if first:
            raise _errors.unpack(first)
        if failure:
            raise failure

    def everywhere(self, function: Callable[[], T]) -> T:
        """Collective. Calls the function on each rank."""
        results: list[T] = []
        self.attempt(lambda: results.append(function()))
        self.settle()
        return results[0]

    def on_signal(self, handler: Any, number: int, frame: FrameType | None) -> None:
        """ctypes would swallow what a handler raises at the edge of a callback."""
        try:
            handler(number, frame)
        except BaseException as error:
            if self.saves and self.interruption is None:
                self.interruption = error
                self.runtime.c.fnc_request_stop()
            elif self.may_raise:
                raise
            elif self.error is None:
                self.error = error

    @contextmanager
    def saving_on_signals(self) -> Iterator[None]:
        """The first Ctrl-C or SIGTERM lets the library save, and is raised by the next settle."""
        is_main = threading.current_thread() is threading.main_thread()
        takes_sigterm = is_main and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
        if takes_sigterm:
            signal.signal(signal.SIGTERM, partial(self.on_signal, _exit_by_signal))
        self.saves = True
        try:
            yield
        finally:
            self.saves = False
            if takes_sigterm:
                signal.signal(signal.SIGTERM, signal.SIG_DFL)
            self.runtime.c.fnc_withdraw_stop()
            self.error = self.interruption if self.error is None else self.error


def _exit_by_signal(number: int, _frame: FrameType | None) -> None:
    raise SystemExit(128 + number)


_active: list[Guard] = []


@contextmanager
def guarded(*, nested: bool = False) -> Iterator[Guard]:
    """Surrounds a collective call. With `nested`, a collective callback may make it."""
    runtime().check_process()
    with turn:
        if _active and not nested:
            raise _errors.Error("funcentric cannot be called from a function that it is running")
        guard = Guard()
        guard.runtime.meet()
        handlers = {}
        if threading.current_thread() is threading.main_thread():
            for number in (signal.Signals[name] for name in _SIGNALS):
                if callable(handler := signal.getsignal(number)):
                    handlers[number] = signal.signal(number, partial(guard.on_signal, handler))
        _active.append(guard)
        try:
            yield guard
        finally:
            _active.pop()
            for number, handler in handlers.items():
                signal.signal(number, handler)
    if guard.error is not None:
        raise guard.error


def accepts(function: Callable[..., object], count: int) -> bool:
    """Whether the function can be called with this many arguments."""
    try:
        inspect.signature(function).bind(*[None] * count)
    except TypeError:
        return False
    except ValueError:  # compiled code may have no signature
        pass
    return True
