"""Random numbers that are keyed by the work, never by the process that does it."""

import operator
import random
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

import numpy

from ._runtime import Runtime


class Family(IntEnum):
    EVALUATION = 1
    BLOCK_START = 2
    BLOCK_STEP = 3
    BLOCK_BOOKKEEPING = 4
    INITIALIZE = 5
    FINALIZE = 6


class _Work:
    """What this process is doing: (seed, family, item, step), and its generator once asked for."""

    key: tuple[int, int, int, int] | None = None
    generator: numpy.random.Generator | None = None


work = _Work()


def rng() -> numpy.random.Generator:
    """The generator of the running call, or of the running block and step. Do not keep it."""
    if work.generator is None:
        if work.key is None:
            return numpy.random.default_rng(_draw_seed())
        work.generator = numpy.random.Generator(
            numpy.random.Philox(
                key=numpy.array(work.key[:2], numpy.uint64), counter=[0, *work.key[2:], 0]
            )
        )
    return work.generator


def begin(seed: int, family: int, item: int = 0, step: int = 0) -> None:
    """Keys rng(), and the global generators of numpy.random and random, to a piece of work."""
    work.key, work.generator = (seed, family, item, step), None
    key = struct.pack("<4Q", *work.key)
    numpy.random.seed(numpy.frombuffer(key, "<u4"))
    # Both are Mersenne twisters, which the same words would start alike.
    random.seed(int.from_bytes(key + b"\1", "little"))


def begin_call(seed: int, index: int, keys_globals: bool, is_first: bool) -> None:
    """Without `keys_globals`, a process's first call gives it fresh global generators."""
    if keys_globals:
        begin(seed, Family.EVALUATION, index)
        return
    if is_first:
        numpy.random.seed()
        random.seed()
    work.key, work.generator = (seed, 1, index, 0), None


@contextmanager
def preserved() -> Iterator[None]:
    """Leaves the caller's generators as they were, whichever work this rank did."""
    numpy_state, state = numpy.random.get_state(), random.getstate()
    try:
        yield
    finally:
        work.key = work.generator = None
        numpy.random.set_state(numpy_state)
        random.setstate(state)


@contextmanager
def keyed(seed: int | None, family: Family) -> Iterator[None]:
    """Without a seed, the caller's own generators carry on."""
    if seed is None:
        yield
        return
    with preserved():
        begin(seed, family)
        yield


def follow_rank_0(runtime: Runtime) -> None:
    """Collective. Lets an initialize that draws numbers give the same result on all ranks."""
    if runtime.ranks > 1:
        numpy_state, state = runtime.broadcast((numpy.random.get_state(), random.getstate()))
        numpy.random.set_state(numpy_state)
        random.setstate(state)


def checked(seed: int | None) -> int | None:
    if seed is not None and not 0 <= operator.index(seed) < 2**64:
        raise ValueError("the seed must be from 0 to 2**64 - 1")
    return None if seed is None else int(seed)


def _draw_seed() -> int:
    return int.from_bytes(numpy.random.bytes(8), "little")


def or_drawn(seed: int | None) -> int:
    """Drawing it lets numpy.random.seed make a whole program repeatable."""
    return _draw_seed() if seed is None else seed
