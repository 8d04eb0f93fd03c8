"""The package's exceptions, and how anyone's exception crosses between processes."""

import pickle
import traceback
from contextlib import suppress

_LARGEST_PICKLE = 1 << 20


class Error(RuntimeError):
    """The library failed or refused, or a call crashed or ran too long."""


class NumericalError(Error):
    """The computation went wrong: a NaN, extinction or runaway growth."""


class RemoteTraceback(Exception):
    """The cause of an exception from another process: the traceback that it had there."""


def pack(error: BaseException, place: str) -> bytes:
    kind = type(error)
    try:
        whole = pickle.dumps(error)
        if len(whole) > _LARGEST_PICKLE or str(pickle.loads(whole)) != str(error):
            whole = b""
    except Exception:
        whole = b""
    trace = f"{place}\n{''.join(traceback.format_exception(error)).rstrip()}"
    return pickle.dumps((whole, (kind.__module__, kind.__qualname__), str(error), trace))


def _class_named(name: tuple[str, str]) -> type[BaseException] | None:
    kinds = [BaseException]
    for kind in kinds:
        if (kind.__module__, kind.__qualname__) == name:
            return kind
        kinds.extend(type.__subclasses__(kind))
    return None


def _rebuild(name: tuple[str, str], message: str) -> BaseException:
    """Without __init__, whose arguments are unknown."""
    kind = _class_named(name)
    if kind is not None:
        with suppress(TypeError):
            error = kind.__new__(kind)
            error.args = (message,)
            return error
    return Error(f"{name[1]}: {message}")


def unpack(packed: bytes) -> BaseException:
    whole, name, message, trace = pickle.loads(packed)
    error: BaseException
    try:
        error = pickle.loads(whole)
    except Exception:
        error = _rebuild(name, message)
    error.__cause__ = RemoteTraceback(trace)
    return error
