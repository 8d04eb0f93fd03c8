"""Random numbers that are keyed by the work, never by the process that does it."""

import hashlib
import operator
import random
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any

import numpy

from ._runtime import Runtime


class Family(IntEnum):
    EVALUATION = 1
    BLOCK_START = 2
    BLOCK_STEP = 3
    BLOCK_BOOKKEEPING = 4
    INITIALIZE = 5
    FINALIZE = 6
    OBSERVE = 7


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


class LightKeys:
    """Keys rng() and the global generators at a fraction of begin's cost, inside a `with`.

    A small generator stands in for NumPy's global Mersenne twister meanwhile.
    """

    def __init__(self, seed: int) -> None:
        self.seed, self.bits = seed, numpy.random.SFC64(0)
        self.generator = numpy.random.Generator(self.bits)
        self.state: Any = {**self.bits.state, "has_gauss": 0, "gauss": 0.0}

    def __enter__(self) -> "LightKeys":
        self.programs = numpy.random.get_bit_generator()
        self.states = numpy.random.get_state(legacy=False), random.getstate()
        numpy.random.set_bit_generator(self.bits)
        return self

    def begin(self, family: int, item: int, step: int) -> None:
        words = hashlib.blake2b(struct.pack("<4Q", self.seed, family, item, step)).digest()
        self.state["state"]["state"] = numpy.frombuffer(words, "<u8", 4)
        numpy.random.set_state(self.state)
        random.seed(int.from_bytes(words[32:48], "little"))
        work.generator = self.generator

    def __exit__(self, *_exception: object) -> None:
        work.key = work.generator = None
        numpy.random.set_bit_generator(self.programs)
        numpy.random.set_state(self.states[0])
        random.setstate(self.states[1])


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
