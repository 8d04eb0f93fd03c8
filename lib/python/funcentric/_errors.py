"""The package's exceptions, and how anyone's exception crosses between processes."""

import pickle
import traceback
from contextlib import suppress
from types import MemberDescriptorType


class Error(RuntimeError):
    """The library failed or refused, or a call crashed or ran too long."""


class NumericalError(Error):
    """The computation went wrong: a NaN, extinction or runaway growth."""


class RemoteTraceback(Exception):
    """The cause of an exception from another process: the traceback that it had there."""


def _attributes(error: BaseException) -> dict[str, bytes]:
    """Each by itself, so that one that does not pickle costs no other."""
    members = (vars(kind).items() for kind in type(error).__mro__)
    slots = [name for each in members for name, it in each if isinstance(it, MemberDescriptorType)]
    pickles = {}
    for name in "args", *slots, *vars(error):
        with suppress(Exception):
            value = getattr(error, name)
            # An AttributeError's `obj` is whatever lacked the attribute, and may be huge.
            if name in vars(error) or (value is not None and name != "obj"):
                pickles[name] = pickle.dumps(value)
    return pickles


def pack(error: BaseException, place: str) -> bytes:
    kind = type(error)
    try:
        whole = pickle.dumps(error)
        if str(pickle.loads(whole)) != str(error):
            whole = b""
    except Exception:
        whole = b""
    trace = f"{place}\n{''.join(traceback.format_exception(error)).rstrip()}"
    name = kind.__module__, kind.__qualname__
    return pickle.dumps((whole, name, str(error), trace, _attributes(error)))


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
    whole, name, message, trace, attributes = pickle.loads(packed)
    error: BaseException
    try:
        error = pickle.loads(whole)
    except Exception:
        error = _rebuild(name, message)
    for attribute, value in attributes.items():
        with suppress(Exception):
            setattr(error, attribute, pickle.loads(value))
    error.__cause__ = RemoteTraceback(trace)
    return error
