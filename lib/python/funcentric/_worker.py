"""A lasting pool's worker: it makes the calls of one request after another."""

import mmap
import pickle
import tempfile
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from . import _errors, _random, _shipping

Packed = tuple[bytes, list[bytes]]  # a pickle, and the digests of its large buffers
_MOST_KEPT_BYTES = 1 << 30


class Request(NamedTuple):
    pool: int
    start: Packed | None  # what a worker of another rank needs before the pool's first call
    function: Packed
    items: Packed
    buffers: dict[bytes, bytes]
    spreads: bool
    first: int  # the number of the first item, among all that the pool was given
    seed: int
    keys_globals: bool


class Reply(NamedTuple):
    values: list[Any]
    failures: dict[int, bytes]
    seconds: float
    lacks_buffers: bool = False
    rank: int = 0


@dataclass
class Session:
    """What a worker keeps for one pool."""

    namespace: dict[str, Any]
    initialize: Callable[[], object] | None = None
    failure: BaseException | None = None


@dataclass
class Worker:
    sessions: dict[int, Session] = field(default_factory=dict)
    files: OrderedDict[bytes, tuple[Any, int]] = field(default_factory=OrderedDict)
    has_begun: bool = False
    rank: int = 0

    def answer(self, message: bytes) -> bytes:
        request = Request(*pickle.loads(message))
        if not self._keep_buffers(request):
            return pickle.dumps(tuple(Reply([], {}, 0, lacks_buffers=True)))
        try:
            reply = self._make_calls(request)
        except BaseException as error:
            reply = Reply([], {-1: _errors.pack(error, "in a worker, before the call")}, 0)
        reply = reply._replace(rank=self.rank)
        try:
            return _shipping.dumps_result(tuple(reply))
        except Exception:
            return _shipping.dumps_result(tuple(_with_failures_to_pickle(reply)))

    def _keep_buffers(self, request: Request) -> bool:
        """Returns whether it has all that the request needs."""
        start = request.start if request.pool not in self.sessions else None
        needed = [*request.function[1], *request.items[1], *(start[1] if start else ())]
        for key in needed:
            if key in request.buffers and key not in self.files:
                file = tempfile.TemporaryFile()
                self.files[key] = file, file.write(request.buffers[key])
                file.flush()
            if key not in self.files:
                return False
            self.files.move_to_end(key)
        while len(self.files) > len(needed) and (
            len(self.files) > 64 or sum(size for _, size in self.files.values()) > _MOST_KEPT_BYTES
        ):
            self.files.popitem(last=False)[1][0].close()
        return True

    def _load(self, packed: Packed, session: Session) -> Any:
        """Arrays are mapped, not copied, and what a call writes to them reaches no other call."""
        files = (self.files[key][0].fileno() for key in packed[1])
        buffers = [mmap.mmap(file, 0, access=mmap.ACCESS_COPY) for file in files]
        return _shipping.loads(packed[0], buffers, session.namespace)

    def _session(self, request: Request) -> Session:
        session = self.sessions.get(request.pool) or Session({"__builtins__": __builtins__})
        try:
            if request.pool not in self.sessions and request.start:
                self.sessions[request.pool] = session
                module_data, session.initialize = self._load(request.start, session)
                _shipping.install(module_data)
            initialize, session.initialize = session.initialize, None
            if initialize:
                initialize()
        except BaseException as error:
            session.failure = error
        if session.failure:
            raise session.failure
        return session

    def _make_calls(self, request: Request) -> Reply:
        _random.begin_call(request.seed, request.first, False, not self.has_begun)
        self.has_begun = True
        session = self._session(request)
        function = self._load(request.function, session)
        items = self._load(request.items, session)
        call = (lambda arguments: function(*arguments)) if request.spreads else function
        values: list[Any] = []
        failures, keep = {}, values.append
        started, left = time.perf_counter(), iter(items)
        if request.keys_globals:
            left = _keying(left, request)
        while len(values) < len(items):
            try:
                for item in left:
                    keep(call(item))
            except BaseException as error:
                place = f"in a worker, for item {request.first + len(values)}"
                failures[len(values)] = _errors.pack(error, place)
                keep(None)
        return Reply(values, failures, time.perf_counter() - started)


def _keying(items: Iterator[Any], request: Request) -> Iterator[Any]:
    for number, item in enumerate(items, request.first):
        _random.begin(request.seed, _random.Family.EVALUATION, number)
        yield item


def _with_failures_to_pickle(reply: Reply) -> Reply:
    for index, value in enumerate(reply.values):
        try:
            _shipping.dumps_result(value)
        except Exception as error:
            reply.values[index] = None
            reply.failures[index] = _errors.pack(error, "in a worker, for the result")
    return reply
