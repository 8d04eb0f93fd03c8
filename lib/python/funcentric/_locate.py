"""Finding libfuncentric."""

import ctypes
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urlparse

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
    yield _NAME
    yield from _known_to_pkg_config()
    yield Path(sys.prefix, "lib", _NAME)
    # pip records the folder that it installed from.
    for record in parent.glob("funcentric-*.dist-info/direct_url.json"):
        yield from _built_in(Path(unquote(urlparse(json.loads(record.read_text())["url"]).path)))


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
        "cannot find libfuncentric. Run `./bootstrap && ./configure && make` in the checkout that "
        f"this package came from, or install it, or set FUNCENTRIC_LIBRARY to the path of {_NAME}."
        + reasons
    )
