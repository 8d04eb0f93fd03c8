"""Pickles for ranks that run one program, and fingerprints that show whether they agree."""

import hashlib
import importlib
import io
import marshal
import pickle
from collections.abc import Iterable
from contextlib import suppress
from types import CellType, FunctionType, ModuleType
from typing import Any

import numpy


def _make_function(code: bytes, module: str, defaults: Any, keywords: Any, cells: Any) -> Any:
    scope = vars(importlib.import_module(module))
    closure = tuple(CellType(value) for value in cells)
    function = FunctionType(marshal.loads(code), scope, None, defaults, closure)
    function.__kwdefaults__ = keywords
    return function


class _Pickler(pickle.Pickler):
    """Also takes lambdas and closures, whose globals are then those of the receiving rank."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, ModuleType):
            return importlib.import_module, (value.__name__,)
        if not isinstance(value, FunctionType) or "<" not in value.__qualname__:
            return NotImplemented
        return _make_function, (
            marshal.dumps(value.__code__),
            value.__globals__["__name__"],
            value.__defaults__,
            value.__kwdefaults__,
            [cell.cell_contents for cell in value.__closure__ or ()],
        )


def dumps(value: object) -> bytes:
    file = io.BytesIO()
    _Pickler(file, pickle.HIGHEST_PROTOCOL).dump(value)
    return file.getvalue()


def fingerprint(values: Iterable[object], attributes: bool = False) -> bytes:
    """Covers numbers, text and arrays, also in tuples, lists and dicts; of the rest, the type.

    With `attributes`, it also looks inside objects.
    """
    arrays: dict[int, tuple[object, bytes]] = {}  # holding an array keeps its id its own

    def outline(value: object, depth: int) -> object:
        if isinstance(value, int):
            return hex(value)  # Python refuses to write a huge one in decimal
        if isinstance(value, float | complex | str | bytes | numpy.generic):
            return value
        if isinstance(value, numpy.ndarray) and not value.dtype.hasobject:
            if id(value) not in arrays:
                arrays[id(value)] = value, hashlib.sha256(value.tobytes()).digest()
            return value.shape, arrays[id(value)][1]
        if isinstance(value, dict) and depth:
            return sorted(repr(outline(item, depth - 1)) for item in value.items())
        if isinstance(value, tuple | list) and depth:
            return [outline(item, depth - 1) for item in value]
        if isinstance(value, set | frozenset) and depth:
            return sorted(repr(outline(item, depth - 1)) for item in value)
        if attributes and depth:
            # What pickle would store, without its habit of noting which objects are shared.
            with suppress(Exception):
                state = value.__reduce_ex__(2)[1:3]
                return type(value).__name__, outline(state, depth - 1)
        return value.__name__ if isinstance(value, FunctionType) else type(value).__name__

    digest = hashlib.sha256()
    for value in values:
        digest.update(ascii(outline(value, 9 if attributes else 6)).encode())
    return digest.digest()
