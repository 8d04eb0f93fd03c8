"""What the lasting pools share: jobs, packed into requests for the library to schedule."""

import itertools
import math
import pickle
import secrets
import threading
import weakref
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from . import _errors, _random, _serving, _shipping
from ._engine import Engine, Limits
from ._guard import guarded
from ._progress import Bar
from ._shipping import Parcel
from ._worker import Reply, Request, Session, Worker

# Items share a request of about this length, so that the cost of a request does not show.
_REQUEST_SECONDS = 0.02
_SHORTEST_REQUEST_SECONDS = 0.008
_numbers = itertools.count()
Outcomes = Callable[[int, list[Any], dict[int, BaseException]], None]


@dataclass(eq=False)
class Job:
    """One function over some items. `deliver(first, values, failures)` gets each finished run."""

    function: Callable[..., Any]
    items: Sequence[Any]
    deliver: Outcomes
    spreads: bool = False
    may_begin: Callable[[], bool] = lambda: True
    first: int = 0
    sent: int = 0
    done: int = 0
    group: int = 1  # the most items for the next request
    parcel: Parcel | None = None
    digests: dict[tuple[int, int], tuple[object, bytes]] = field(default_factory=dict)
    bar: Bar | None = None

    def next_count(self, workers: int) -> int:
        """Requests shrink towards the end so that the workers finish together, while that pays."""
        left, share = len(self.items) - self.sent, math.ceil(len(self.items) / workers)
        shortest = self.group * _SHORTEST_REQUEST_SECONDS / _REQUEST_SECONDS
        least = math.ceil(share / max(1, round(share / shortest)))
        return min(left, self.group, max(least, math.ceil(left / (2 * workers))))

    def digest(self, view: memoryview) -> bytes:
        """An array that many items refer to is read once."""
        key = id(view.obj), view.nbytes
        if key not in self.digests:
            self.digests[key] = view.obj, _shipping.digest_of(view)
        return self.digests[key][1]


@dataclass(frozen=True)
class Part:
    job: Job
    start: int
    count: int
    retries: int
    with_buffers: bool = False
    failed_on: tuple[int, ...] = ()


class Workers:
    """With `remembers` off, every function brings the present values of its globals."""

    def __init__(
        self,
        count: int | None,
        initialize: Callable[[], object] | None = None,
        *,
        seed: int | None = None,
        timeout: float | None = None,
        retries: int = 0,
        progress: bool = False,
        remembers: bool = True,
        cores_per_call: int = 0,
    ) -> None:
        self.keys_globals = _random.checked(seed) is not None
        self.seed = secrets.randbits(64) if seed is None else int(seed)
        self.limits, self.retries, self.progress = (
            Limits(timeout, cores_per_call),
            retries,
            progress,
        )
        self.number, self.items_taken = next(_numbers), 0
        self.changed = threading.Condition()
        self.jobs: deque[Job] = deque()
        self.again: deque[Part] = deque()
        self.flying: set[Part] = set()
        self.unsettled = 0  # requests whose outcomes are being delivered
        self.terminated = False
        self.groups: dict[object, int] = {}
        _serving.part_ways()
        self.count = count or self.limits.workers()
        snapshot = dict(_shipping.main_globals()) if remembers else {}
        self.scope = _shipping.Scope(snapshot, _serving.shared_globals)
        self.start: Parcel | None = None
        self.own_engine: Engine | None = None
        if _serving.shared_globals is None:
            worker = Worker({self.number: Session(_shipping.main_globals(), initialize)})
            with guarded() as guard:
                self.own_engine = Engine(guard.runtime, worker, count or 0, self.limits)
            weakref.finalize(self, _close_soon, self.own_engine).atexit = False
        else:
            self.scope.freeze()
            self.start = self.scope.dumps((self.scope.module_data(), initialize))
            self.start.buffers = {
                key: memoryview(bytes(it)) for key, it in self.start.buffers.items()
            }
        self.engine = self.own_engine or _serving.shared_engine(self.limits)

    def add(self, job: Job) -> None:
        if self.engine.ending and not self.own_engine and not self.terminated:
            self.engine = _serving.shared_engine(self.limits)
        with self.changed:
            job.first, job.group = self.items_taken, self.groups.get(_kind_of(job.function), 1)
            job.bar = Bar() if self.progress and len(job.items) > 1 else None
            self.items_taken += len(job.items)
            self.jobs.append(job)
        self._feed()

    def _next_part(self) -> Part | None:
        """A few requests wait for each worker. The rest stay here, where they can be cancelled."""
        most = self.count if self.count < self.engine.workers else 2 * self.count
        if len(self.flying) >= most and not self.terminated:
            return None
        if self.again:
            return self.again.popleft()
        while self.jobs:
            job = self.jobs[0]
            left = len(job.items) - job.sent
            if left and (job.sent or job.may_begin()):
                count = 1 if self.limits.timeout else job.next_count(self.count)
                job.sent += count
                return Part(job, job.sent - count, count, self.retries)
            self.jobs.popleft()
        self.changed.notify_all()
        return None

    def _feed(self) -> None:
        while True:
            with self.changed:
                if not (part := self._next_part()):
                    return
                self.flying.add(part)
            try:
                if self.terminated:
                    raise _errors.Error("the pool was terminated")
                self.engine.submit(
                    self._request(part), partial(self._receive, part), part.failed_on
                )
            except Exception as error:
                self._settle(part, [None] * part.count, dict.fromkeys(range(part.count), error))

    def _request(self, part: Part) -> bytes:
        job = part.job
        job.parcel = job.parcel or self.scope.dumps(job.function, job.digest)
        items = self.scope.dumps(job.items[part.start : part.start + part.count], job.digest)
        parcels = [job.parcel, items, *([self.start] if self.start else [])]
        buffers = {key: view for each in parcels for key, view in each.buffers.items()}
        request = Request(
            self.number,
            (self.start.data, self.start.keys) if self.start else None,
            (job.parcel.data, job.parcel.keys),
            (items.data, items.keys),
            {key: bytes(view) for key, view in buffers.items()} if part.with_buffers else {},
            job.spreads,
            job.first + part.start,
            self.seed,
            self.keys_globals,
        )
        return pickle.dumps(tuple(request), 5)

    def _receive(self, part: Part, answer: bytes | Exception) -> None:
        job, every = part.job, range(part.count)
        try:
            if isinstance(answer, Exception):
                raise answer
            reply = Reply(*pickle.loads(answer))
        except Exception as error:
            if part.count > 1 and not self.engine.ending:  # one call must not fail the others
                self._repeat(part, [Part(job, part.start + i, 1, part.retries) for i in every])
            else:
                self._settle(part, [None] * part.count, dict.fromkeys(every, error), may_retry=True)
        else:
            if reply.lacks_buffers:
                self._repeat(part, [replace(part, with_buffers=True)])
            else:
                self._take(part, reply)
        self._feed()

    def _take(self, part: Part, reply: Reply) -> None:
        failures = {index: _errors.unpack(packed) for index, packed in reply.failures.items()}
        if -1 in failures:
            self._settle(part, [None] * part.count, dict.fromkeys(range(part.count), failures[-1]))
            return
        fitting = part.count * _REQUEST_SECONDS / max(reply.seconds, 1e-7)
        part.job.group = max(1, int(min(fitting, 16 * max(part.count, part.job.group // 16))))
        self.groups = {_kind_of(part.job.function): min(part.job.group, 64)}
        self._settle(part, reply.values, failures, True, (reply.rank,))

    def _repeat(self, part: Part, parts: list[Part]) -> None:
        with self.changed:
            self.again.extend(parts)
            self.flying.discard(part)

    def _settle(
        self,
        part: Part,
        values: list[Any],
        failures: dict[int, BaseException],
        may_retry: bool = False,
        failed_on: tuple[int, ...] = (),
    ) -> None:
        job = part.job
        retried = sorted(failures) if may_retry and part.retries > 0 and not self.terminated else []
        with self.changed:
            self.unsettled += 1
            again = Part(job, 0, 1, part.retries - 1, failed_on=part.failed_on + failed_on)
            self._repeat(part, [replace(again, start=part.start + i) for i in retried])
            job.done += part.count - len(retried)
        try:
            if job.bar:
                job.bar.show(job.done, len(job.items))
                if job.done == len(job.items):
                    job.bar.end()
            for start, end in zip(
                [0, *(i + 1 for i in retried)], [*retried, part.count], strict=True
            ):
                if start < end:
                    job.deliver(part.start + start, values[start:end], {} if retried else failures)
        finally:
            with self.changed:
                self.unsettled -= 1
                self.changed.notify_all()

    def wait_for_room(self) -> None:
        with self.changed:
            self.changed.wait_for(lambda: len(self.jobs) < 8 * self.count or self.terminated)

    def wait_until_idle(self) -> None:
        if threading.current_thread() is self.engine.thread:
            raise RuntimeError("a pool's callback cannot wait for that pool")
        with self.changed:
            self.changed.wait_for(
                lambda: not (self.jobs or self.again or self.flying or self.unsettled)
            )

    def terminate(self) -> None:
        """Under mpirun other pools may be using the workers, and running calls then finish."""
        self.terminated = True
        if self.own_engine or 0 < len(self.flying) >= len(self.engine.receivers):
            self.engine.close()
        self._feed()


def _kind_of(function: object) -> object:
    return getattr(function, "__code__", None) or id(function)


def _close_soon(engine: Engine) -> None:
    """The garbage collector may run on any thread, and inside any lock."""
    if not engine.ending:
        threading.Thread(target=engine.close, daemon=True).start()
