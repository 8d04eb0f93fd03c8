"""The joblib backend "funcentric", which is registered as soon as joblib is imported."""

import sys
from collections.abc import Callable
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from ._lasting import Job, Workers
from ._runtime import total_workers
from .multiprocessing import AsyncResult


@cache
def _workers(count: int) -> Workers:
    """They serve one Parallel after another, so they must not go by the globals of the first."""
    return Workers(count, remembers=False)


def _register(joblib: ModuleType) -> None:
    bases = sys.modules["joblib._parallel_backends"]

    class Backend(bases.AutoBatchingMixin, bases.ParallelBackendBase):  # type: ignore[misc,name-defined]
        supports_timeout = True
        default_n_jobs = -1

        def effective_n_jobs(self, n_jobs: int | None) -> int:
            if n_jobs == 0:
                raise ValueError("n_jobs cannot be 0")
            n_jobs = -1 if n_jobs is None else n_jobs
            return n_jobs if n_jobs > 0 else max(total_workers() + 1 + n_jobs, 1)

        def configure(self, n_jobs: int = 1, parallel: Any = None, **_options: Any) -> int:
            self.parallel, self.count = parallel, self.effective_n_jobs(n_jobs)
            self.workers = _workers(self.count)
            return self.count

        def submit(self, func: Callable[[], Any], callback: Any = None) -> AsyncResult[Any]:
            result: AsyncResult[Any] = AsyncResult(1, False, False, (callback, callback))
            self.workers.add(Job(func, [()], result._deliver, spreads=True))
            return result

        apply_async = submit

        def abort_everything(self, ensure_ready: bool = True) -> None:
            self.workers.terminate()
            _workers.cache_clear()
            if ensure_ready:
                self.workers = _workers(self.count)

        def terminate(self) -> None:
            self.reset_batch_stats()

    joblib.register_parallel_backend("funcentric", Backend)


class _Watcher:
    """Importing joblib takes longer than importing us, so we wait until the program does."""

    def find_spec(self, name: str, *_places: object) -> ModuleSpec | None:
        if name != "joblib":
            return None
        spec = PathFinder.find_spec(name)
        if spec and spec.loader:
            execute = spec.loader.exec_module

            def execute_and_register(module: ModuleType) -> None:
                execute(module)
                _register(module)

            spec.loader.exec_module = execute_and_register  # type: ignore[method-assign]
        return spec


def register() -> None:
    if "joblib" in sys.modules:
        _register(sys.modules["joblib"])
    else:
        sys.meta_path.insert(0, _Watcher())
