"""The options that name a checkpoint folder and the problem that it belongs to."""

import ctypes
import os
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from . import _c
from ._pickling import fingerprint

Folder = str | os.PathLike[str] | None


def seed_for(folder: Folder, seed: int | None) -> int | None:
    """A resumed run must draw the numbers that the first one would have."""
    return 0 if seed is None and folder is not None else seed


def options(folder: Folder, function: Callable[..., Any], data: Iterable[Any]) -> dict[str, Any]:
    """The function's code is left out, so that a run can go on once a fault has been mended."""
    if folder is None:
        return {}
    bound = []
    while isinstance(function, partial):
        bound.append((function.args, function.keywords))
        function = function.func
    name = getattr(function, "__qualname__", type(function).__qualname__)
    digest = fingerprint([*bound, *data], attributes=True)[:8].hex()
    problem = f"function={name}\ninputs={digest}\n".encode()
    return {
        "checkpoint_folder": os.fsencode(folder),
        "checkpoint_options": ctypes.pointer(_c.CheckpointOptions(problem=problem)),
    }
