"""Pickles for the workers of a pool, which have the script's globals as they were at some moment.

Forked workers really have them. Those of other ranks are sent the ones that a function uses.
"""

import copy
import hashlib
import io
import pickle
import sys
import sysconfig
from collections.abc import Callable
from contextlib import suppress
from functools import cache, reduce
from importlib.util import find_spec
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

_ABSENT = object()
_INSTALLED = tuple(sysconfig.get_path(name) for name in ("stdlib", "platstdlib"))
_LARGE_BUFFER = 1 << 20
Namespace = dict[str, Any]

# In a worker: the globals of the pool whose pickle is being read.
receiving: Namespace = {}


def main_globals() -> Namespace:
    return vars(sys.modules["__main__"])


def is_users(module: ModuleType) -> bool:
    """Whether it is the script, or a module of the user's that is not installed."""
    path = vars(module).get("__file__") or ""
    installed = path.startswith(_INSTALLED) or "-packages/" in path or not path.endswith(".py")
    return module.__name__ == "__main__" or not (
        installed or module.__name__.startswith("funcentric")
    )


@cache
def global_names(code: CodeType) -> frozenset[str]:
    """Those that it may use. The names of attributes are among them."""
    inner = (global_names(each) for each in code.co_consts if isinstance(each, CodeType))
    return frozenset(code.co_names).union(*inner)


def _loaded_names(code: CodeType) -> set[str]:
    extract = sys.modules["cloudpickle.cloudpickle"]._extract_code_globals
    return set(extract(code))


def _make_function(code: CodeType, is_old: bool, cells: int) -> FunctionType:
    closure = tuple(CellType() for _ in range(cells))
    return FunctionType(code, receiving if is_old else dict(receiving), None, None, closure)


def _fill_function(function: FunctionType, state: tuple[Any, ...]) -> None:
    kept, unsent, fresh, cells, attributes = state
    own = main_globals()
    for name, value in [*kept.items(), *((name, own[name]) for name in unsent if name in own)]:
        function.__globals__.setdefault(name, receiving.setdefault(name, value))
    function.__globals__.update(fresh)
    for index, value in cells.items():
        function.__closure__[index].cell_contents = value  # type: ignore[index]
    for name, value in attributes.items():
        setattr(function, name, value)


def _main_class(name: str) -> Any:
    return reduce(getattr, name.split("."), sys.modules["__main__"])


@cache
def _pickler_classes() -> tuple[Any, Any]:
    """Made on first use, so that only pools need cloudpickle."""
    from cloudpickle import CloudPickler  # type: ignore[import-untyped]

    class ToWorkers(CloudPickler):  # type: ignore[misc]
        scope: "Scope"

        def reducer_override(self, value: Any) -> Any:
            return self.scope.reduce(value) or super().reducer_override(value)

    class FromWorkers(CloudPickler):  # type: ignore[misc]
        def reducer_override(self, value: Any) -> Any:
            is_mains = isinstance(value, type) and value.__module__ == "__main__"
            if is_mains and "<" not in value.__qualname__:
                return _main_class, (value.__qualname__,)
            return super().reducer_override(value)

    return ToWorkers, FromWorkers


def dumps_result(value: object) -> bytes:
    """A class of the script goes by its name, so that the script gets its own class back."""
    try:
        return pickle.dumps(value, 5)
    except (pickle.PicklingError, AttributeError):
        if not find_spec("cloudpickle"):
            raise
        file = io.BytesIO()
        _pickler_classes()[1](file, 5).dump(value)
        return file.getvalue()


class Parcel:
    """A pickle, and the digests of its large buffers, which a worker needs to be sent only once."""

    def __init__(self) -> None:
        self.data = b""
        self.keys: list[bytes] = []
        self.buffers: dict[bytes, memoryview] = {}

    def set_aside(self, buffer: pickle.PickleBuffer, digest: Callable[[memoryview], bytes]) -> bool:
        view = buffer.raw()
        if view.nbytes >= _LARGE_BUFFER:
            self.keys.append(digest(view))
            self.buffers[self.keys[-1]] = view
        return view.nbytes < _LARGE_BUFFER


def digest_of(view: memoryview) -> bytes:
    return hashlib.sha1(view, usedforsecurity=False).digest()


class Scope:
    """The script's globals as a pool's workers have them.

    `shared` is what all ranks had when they parted, or None if the workers are forked.
    """

    def __init__(self, snapshot: Namespace, shared: Namespace | None) -> None:
        self.snapshot, self.shared = snapshot, shared
        self.portable: dict[str, bool] = {}
        self.copies: Namespace | None = None
        self.copied: dict[int, Any] = {}

    def freeze(self) -> None:
        """A forked worker never sees a later change inside an object, so other ranks must not.

        What no function uses yet may be huge, and is copied only when one does.
        """
        self.copies = {}
        classes = [each for each in self.snapshot.values() if isinstance(each, type)]
        methods = [member for each in classes for member in vars(each).values()]
        for each in [*self.snapshot.values(), *methods]:
            if isinstance(each, FunctionType) and each.__globals__ is main_globals():
                for name in global_names(each.__code__) & self.snapshot.keys():
                    self._as_it_was(name)

    def _as_it_was(self, name: str) -> Any:
        if self.copies is None:
            return self.snapshot[name]
        if name not in self.copies:
            self.copies[name] = self.snapshot[name]
            with suppress(Exception):  # such as a module
                self.copies[name] = copy.deepcopy(self.snapshot[name], self.copied)
        return self.copies[name]

    def dumps(self, value: object, digest: Callable[[memoryview], bytes] = digest_of) -> Parcel:
        parcel, file = Parcel(), io.BytesIO()
        pickler = _pickler_classes()[0](
            file, 5, buffer_callback=lambda buffer: parcel.set_aside(buffer, digest)
        )
        pickler.scope = self
        pickler.dump(value)
        parcel.data = file.getvalue()
        return parcel

    def reduce(self, value: Any) -> Any:
        """How to pickle a function or a class of the script, or None for the usual way."""
        is_function = isinstance(value, FunctionType) and value.__globals__ is main_globals()
        if not is_function and not (isinstance(value, type) and value.__module__ == "__main__"):
            return None
        name, *inside = value.__qualname__.split(".")
        named = self.snapshot.get(name, _ABSENT)
        is_old = "<" not in value.__qualname__ and named is main_globals().get(name)
        if is_old and named is value and self.shared is None:
            return name
        return self._reduce_function(value, is_old) if is_function else None

    def _reduce_function(self, function: FunctionType, is_old: bool) -> Any:
        now, then = function.__globals__, self.snapshot
        names = sorted(_loaded_names(function.__code__) | {"__name__"})
        changed = [
            name for name in names if name in now and now[name] is not then.get(name, _ABSENT)
        ]
        fresh = {} if is_old else {name: now[name] for name in changed}
        kept = [] if self.shared is None else [n for n in names if n in then and n not in fresh]
        unsent = [name for name in kept if self._is_left_to_them(name)]
        cells = {}
        for index, cell in enumerate(function.__closure__ or ()):
            with suppress(ValueError):  # it is not yet set
                cells[index] = cell.cell_contents
        described = "__qualname__", "__name__", "__defaults__", "__kwdefaults__", "__module__"
        attributes = {**{name: getattr(function, name) for name in described}, **vars(function)}
        # `import scipy.linalg` binds only the package's name.
        attributes["__submodules__"] = [
            sys.modules[f"{now[name].__name__}.{part}"]
            for name in names
            if isinstance(now.get(name), ModuleType)
            for part in global_names(function.__code__)
            if f"{now[name].__name__}.{part}" in sys.modules
        ]
        state = (
            {name: self._as_it_was(name) for name in kept if name not in unsent},
            unsent,
            fresh,
            cells,
            attributes,
        )
        made_from = function.__code__, is_old, len(function.__closure__ or ())
        return _make_function, made_from, state, None, None, _fill_function

    def _is_left_to_them(self, name: str) -> bool:
        """What does not pickle, such as a loaded library, will do if each rank has made its own."""
        value = self.snapshot[name]
        if self.shared is None or self.shared.get(name, _ABSENT) is not value:
            return False
        if name not in self.portable:
            self.portable[name] = True
            self.portable[name] = self.pickles(value)
        return not self.portable[name]

    def pickles(self, value: object) -> bool:
        try:
            self.dumps(value, lambda _: b"")
        except Exception:
            return False
        return True

    def module_data(self) -> list[tuple[ModuleType, Namespace]]:
        """For other ranks: the variables of the user's own modules."""
        modules = [each for each in list(sys.modules.values()) if type(each) is ModuleType]
        modules = [each for each in modules if each.__name__ != "__main__" and is_users(each)]

        def is_data(name: str, value: object) -> bool:
            is_code = isinstance(value, FunctionType | ModuleType | type)
            return not name.startswith("__") and not is_code and self.pickles(value)

        return [(each, {k: v for k, v in vars(each).items() if is_data(k, v)}) for each in modules]


def loads(data: bytes, buffers: list[Any], namespace: Namespace) -> Any:
    global receiving
    receiving = namespace
    return pickle.loads(data, buffers=buffers)


def install(module_data: list[tuple[ModuleType, Namespace]]) -> None:
    for module, variables in module_data:
        vars(module).update(variables)
