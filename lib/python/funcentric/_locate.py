"""Finding libfuncentric."""

import ctypes
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from ._errors import Error

_NAME = "libfuncentric.so.0"


def _built_in(project: Path) -> list[Path]:
    """What `make` left in the checkout that holds lib/python, or in a build folder inside it."""
    checkout = project.parent.parent
    if not (checkout / "lib/include/funcentric.h").exists():
        return []
    return [*checkout.glob(f".libs/{_NAME}"), *sorted(checkout.glob(f"*/.libs/{_NAME}"))]


def _known_to_pkg_config() -> list[Path]:
    command = [os.environ.get("PKG_CONFIG", "pkg-config"), "--variable=libdir", "funcentric"]
    try:
        folder = subprocess.run(command, capture_output=True, text=True).stdout.strip()
    except OSError:
        return []
    return [Path(folder, _NAME)] if folder else []


def _candidates() -> Iterator[Path | str]:
    parent = Path(__file__).resolve().parent.parent
    yield from _built_in(parent)
    yield from parent.glob(f"funcentric/{_NAME}")
    yield _NAME
    yield from _known_to_pkg_config()
    yield Path(sys.prefix, "lib", _NAME)


def _open(path: Path | str) -> ctypes.CDLL:
    # Some builds of Open MPI have plugins that need its symbols to be global.
    library = ctypes.CDLL(str(path), ctypes.RTLD_GLOBAL)
    if not hasattr(library, "fnc_start"):
        raise OSError(f"{path} is another library")
    return library


def load() -> ctypes.CDLL:
    if chosen := os.environ.get("FUNCENTRIC_LIBRARY"):
        try:
            return _open(Path(chosen, _NAME) if os.path.isdir(chosen) else chosen)
        except OSError as error:
            raise Error(f"FUNCENTRIC_LIBRARY does not name libfuncentric: {error}") from None
    reasons = ""
    for candidate in _candidates():
        try:
            return _open(candidate)
        except OSError as error:
            reasons += f"\n  {error}"
    raise Error(
        "cannot load libfuncentric. Install the package with pip, or run `./configure && make` in "
        f"its checkout, or set FUNCENTRIC_LIBRARY to the path of {_NAME}." + reasons
    )
