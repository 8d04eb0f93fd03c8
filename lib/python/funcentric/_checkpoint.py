"""The options that name a checkpoint folder and the problem that it belongs to."""

import ctypes
import os
import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from typing import Any

from . import _c
from ._content import content
from ._guard import Guard
from ._pickling import fingerprint

Folder = str | os.PathLike[str] | None


def seed_for(folder: Folder, seed: int | None) -> int | None:
    """A resumed run must draw the numbers that the first one would have."""
    return 0 if seed is None and folder is not None else seed


def _has_only_outline(folder: str | os.PathLike[str]) -> bool:
    """Whether it is from release 0.1.0, which knew less of the function and the inputs."""
    with suppress(OSError), open(os.path.join(folder, "checkpoint"), "rb") as file:
        problem = file.read(4096).split(b"fncrecrd")[:2][-1]
        return b"\nfunction=" in problem and b"\nfunction's content=" not in problem
    return False


def _outline(function: Callable[..., Any], data: Iterable[Any]) -> str:
    bound = []
    while isinstance(function, partial):
        bound.append((function.args, function.keywords))
        function = function.func
    name = getattr(function, "__qualname__", type(function).__qualname__)
    return f"function={name}\ninputs={fingerprint([*bound, *data], attributes=True)[:8].hex()}\n"


def options(
    guard: Guard,
    folder: Folder,
    function: Callable[..., Any],
    data: list[Any],
    version: object,
    **callbacks: Any,
) -> dict[str, Any]:
    """Collective. A `version` stands for the function, so that a mended one can go on."""
    if folder is None:
        return {}
    path = folder

    def describe() -> str:
        if guard.runtime.rank > 0:
            return ""
        if _has_only_outline(path):
            warnings.warn(
                f"{path} is from an earlier funcentric, so some changes to the function or its "
                "inputs would not be noticed",
                stacklevel=1,
            )
            return _outline(function, data)
        own = content(function if version is None else version)
        return f"function's content={own}\ninputs={content(data)}\n"

    problem = guard.runtime.broadcast(guard.everywhere(describe)).encode()
    return {
        "checkpoint_folder": os.fsencode(folder),
        "checkpoint_options": ctypes.pointer(_c.CheckpointOptions(problem=problem, **callbacks)),
    }
