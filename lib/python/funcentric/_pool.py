"""A pool whose every map sees the program's memory as it is then."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from . import _random, _serving, _shipping
from ._guard import Guard
from ._sweep import Manner, Sweep, loads_each

T = TypeVar("T")


def _evaluate(guard: Guard, read_job: Callable[[], Any]) -> list[bytes]:
    func, inputs, seed, manner = guard.everywhere(read_job)
    return Sweep(guard, func, inputs, seed).run(manner)


def _evaluate_sent(guard: Guard, data: bytes, buffers: list[bytes]) -> None:
    def read_job() -> Any:
        """The globals that the job uses become this rank's, so that its results pickle by name."""
        own, sent = _shipping.main_globals(), {"__builtins__": __builtins__}
        module_data, job = _shipping.loads(data, list(map(bytearray, buffers)), sent)
        _shipping.install(module_data)
        own.update({name: value for name, value in sent.items() if not name.startswith("__")})
        return job

    _evaluate(guard, read_job)


class Pool:
    """Forks its workers anew for each map. funcentric.multiprocessing.Pool keeps them.

    Under mpirun only rank 0 returns from Pool(). The others evaluate what its pools map, and exit
    when it does.
    """

    def __init__(
        self,
        *,
        seed: int | None = None,
        isolated: bool = True,
        timeout: float | None = None,
        keep_going: bool = False,
        retries: int = 0,
        progress: bool = False,
    ) -> None:
        self._seed = _random.checked(seed)
        self._manner = Manner(isolated, timeout, keep_going, retries, progress)
        self._closed = False
        _serving.part_ways()

    def map(
        self, func: Callable[[Any], T], iterable: Iterable[Any], chunksize: int | None = None
    ) -> list[T]:
        """The outputs in input order. chunksize is ignored: the library measures the calls."""
        if self._closed:
            raise ValueError("the pool is closed")
        if isinstance(chunksize, Iterable):
            raise TypeError("map takes one iterable; for several, use starmap with zip")
        job = func, list(iterable), self._seed, self._manner
        sent = _shipping.Parcel()
        if _serving.shared_globals is not None:
            scope = _shipping.Scope(dict(_shipping.main_globals()), _serving.shared_globals)
            sent = scope.dumps((scope.module_data(), job))
        if self._seed is not None:
            # An odd stride gives every map its own streams, far from those of nearby seeds.
            self._seed = (self._seed + 0x9E3779B97F4A7C15) % 2**64
        buffers = [bytes(sent.buffers[key]) for key in sent.keys]
        with _serving.with_the_others(_evaluate_sent, sent.data, buffers) as guard:
            return loads_each(_evaluate(guard, lambda: job))

    __call__ = map

    def starmap(
        self, func: Callable[..., T], iterable: Iterable[Any], chunksize: int | None = None
    ) -> list[T]:
        """The same for func(*arguments)."""
        return self.map(lambda arguments: func(*arguments), iterable, chunksize)

    def close(self) -> None:
        self._closed = True

    def join(self) -> None:
        """Nothing runs between maps, so there is nothing to wait for."""

    def __enter__(self) -> "Pool":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()
