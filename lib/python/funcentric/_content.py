"""A fingerprint of all that a value holds. What cannot be looked into is refused."""

import copyreg
import ctypes
import hashlib
import os
import sys
from collections.abc import Iterable
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy

from ._errors import Error
from ._shipping import global_names, is_users

_BOOKKEEPING = {"__dict__", "__weakref__", "__doc__", "__module__", "__slotnames__", "_abc_impl"}
_BOOKKEEPING |= {"__firstlineno__", "__dataclass_fields__", "__annotations__"}


def _array_parts(array: Any) -> Iterable[object]:
    if array.dtype.hasobject:
        return array.shape, array.tolist()
    if array.dtype.names:  # the gaps between fields hold anything
        return [(name, array[name]) for name in array.dtype.names]
    raw = numpy.ascontiguousarray(array).reshape(-1).view(numpy.uint8)
    return array.dtype.str, array.shape, hashlib.sha256(raw.data).digest()


def _function_parts(function: FunctionType) -> Iterable[object]:
    """Of an installed package's function, the name stands for the code and the globals."""
    cells = [cell.cell_contents for cell in function.__closure__ or ()]
    held = function.__qualname__, function.__defaults__, function.__kwdefaults__, cells
    module = sys.modules.get(function.__globals__.get("__name__", ""))
    if module and not is_users(module):
        return function.__module__, held if "<" in function.__qualname__ else held[0]
    scope, names = function.__globals__, sorted(global_names(function.__code__))
    used = {name: scope[name] for name in names if name in scope}
    # As in `settings.scale`.
    modules = [each for each in used.values() if isinstance(each, ModuleType) and is_users(each)]
    dotted = [vars(each)[name] for each in modules for name in names if name in vars(each)]
    return function.__code__, held, used, dotted, vars(function)


def _class_parts(kind: type) -> Iterable[object]:
    module = sys.modules.get(kind.__module__)
    if not module or not is_users(module):
        return kind.__module__.split(".")[0], kind.__qualname__
    members = {name: value for name, value in vars(kind).items() if name not in _BOOKKEEPING}
    return kind.__qualname__, kind.__bases__, members


def _pickled_parts(value: Any) -> Iterable[object]:
    """What pickle would store, without its habit of noting which objects are shared."""
    reducer = copyreg.dispatch_table.get(type(value))
    reduced: Any = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(reduced, str):
        if isinstance(value, numpy.ufunc) and "(" in reduced:  # made from a Python function
            raise TypeError
        return reduced, getattr(value, "__wrapped__", None)
    return *reduced[:3], *(None if items is None else list(items) for items in reduced[3:5])


def _parts(value: Any) -> Iterable[object]:
    kind = type(value)
    if kind in (tuple, list):
        return value  # type: ignore[no-any-return]
    if kind is dict:
        return [*value, *value.values()]
    if kind in (numpy.ndarray, numpy.memmap) or isinstance(value, numpy.generic):
        return _array_parts(numpy.asarray(value))
    if isinstance(value, numpy.dtype):
        return value.descr
    if isinstance(value, numpy.random.Generator):
        return [value.bit_generator.state]
    if isinstance(value, FunctionType):
        return _function_parts(value)
    if isinstance(value, CodeType):
        return value.co_code, value.co_consts, value.co_names
    if isinstance(value, MethodType):
        return value.__func__, value.__self__
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, type):
        return _class_parts(value)
    if isinstance(value, ModuleType):
        return [value.__name__]
    if isinstance(value, ctypes.CDLL) and os.path.isfile(value._name):
        with open(value._name, "rb") as library:
            return [library.read()]
    if kind.__module__.startswith("numba") and hasattr(value, "py_func"):
        return [value.py_func]
    return _pickled_parts(value)


class _Reader:
    def __init__(self) -> None:
        self.known: dict[int, tuple[object, bytes]] = {}  # holding a value keeps its id its own
        self.path: dict[int, int] = {}

    def digest(self, value: Any) -> bytes:
        kind = type(value)
        if value is None or kind in (bool, float, complex, str):
            return f"{kind.__name__} {value!a};".encode()
        if kind is int:
            return f"int {value:x};".encode()
        if kind in (bytes, bytearray):
            return hashlib.sha256(value).digest()
        if id(value) in self.path:
            return f"back {len(self.path) - self.path[id(value)]};".encode()
        if id(value) not in self.known:
            self.path[id(value)] = len(self.path)
            self.known[id(value)] = value, self._read(value)
            del self.path[id(value)]
        return self.known[id(value)][1]

    def _read(self, value: Any) -> bytes:
        is_set = type(value) in (set, frozenset)
        try:
            parts = value if is_set else _parts(value)
        except RecursionError:
            raise
        except Exception as error:
            raise _refusal(f"a {type(value).__qualname__}") from error
        digests = list(map(self.digest, parts))
        # NumPy 2 renamed some of its scalar types, which their dtypes name well enough.
        kind = "scalar" if isinstance(value, numpy.generic) else type(value).__name__
        return hashlib.sha256(
            b"".join([kind.encode(), *(sorted(digests) if is_set else digests)])
        ).digest()


def _refusal(what: str) -> Error:
    return Error(
        f"the checkpoint could not tell whether {what} has changed, and the function or its inputs "
        "hold one. If it is the function's, pass version= and change that whenever results would"
    )


def content(value: object) -> str:
    try:
        return hashlib.sha256(_Reader().digest(value)).hexdigest()[:32]
    except RecursionError:
        raise _refusal("a very deeply nested object") from None
