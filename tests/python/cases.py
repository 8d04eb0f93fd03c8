"""Each case asserts its answers on every rank, and returns what must not depend on the layout."""

import json
import math
import os
import random
import signal
import sys
import threading
import time
import traceback
from contextlib import contextmanager
from types import SimpleNamespace

import funcentric
import numpy
from funcentric import additive_Schwarz_iterations, communicate, do_timestep

# A test that runs in the background starts with SIGINT ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)
ON_TOP = funcentric.rank() == 0
LAST_RANK = funcentric.ranks() - 1
cases = []
case = cases.append


@contextmanager
def raises(kind, *texts):
    try:
        yield
    except kind as error:
        shown = "".join(traceback.format_exception(error))
        assert all(text in shown for text in texts), shown
    else:
        raise AssertionError(f"no {kind.__name__}")


def draws(*_):
    return [funcentric.rng().random(), numpy.random.normal(), random.random()]


@case
def collectives():
    rank, ranks = funcentric.rank(), funcentric.ranks()
    assert funcentric.broadcast({"from": rank}, root=LAST_RANK) == {"from": LAST_RANK}
    assert funcentric.all_gather("x" * rank) == ["x" * each for each in range(ranks)]
    assert funcentric.gather(rank, LAST_RANK) == ([*range(ranks)] if rank == LAST_RANK else None)
    assert funcentric.all_reduce([2**60] if ON_TOP else []) == 2**60
    assert funcentric.all_reduce([[rank, -rank]], "min").tolist() == [0, -LAST_RANK]
    with raises(TypeError, "pickle"):
        funcentric.all_gather(threading.Lock() if rank == LAST_RANK else 0)
    generator = numpy.random.default_rng(5)
    terms = generator.normal(size=999) * 10.0 ** generator.integers(-30, 30, 999)
    total = funcentric.all_reduce(terms[rank::ranks])
    assert total == math.fsum(terms)
    return total


@case
def map_keeps_order():
    lock = threading.Lock()
    assert funcentric.map(lambda pair: pair[0], [(i, lock) for i in range(999)]) == [*range(999)]
    assert funcentric.map(pow, [2, 3], iter([3, 2, 1])) == [8, 9]
    assert funcentric.map(abs, []) == []
    assert funcentric.map(bytes, [0, 10**7]) == [b"", bytes(10**7)]
    assert funcentric.simple_partitioning(11, 4) == [3, 3, 3, 2]


@case
def every_worker_has_its_own_process_and_streams():
    def slow(_):
        time.sleep(0.01)
        return os.getpid(), *draws()

    processes, *streams = zip(*funcentric.map(slow, range(30)), strict=True)
    assert len(set(processes)) == funcentric.total_workers() and os.getpid() not in processes
    assert all(len(set(stream)) == 30 for stream in streams)


@case
def a_seed_fixes_all_generators():
    numpy.random.seed(5)
    values = funcentric.map(draws, range(20), seed=2**64 - 1)
    assert values == funcentric.map(draws, range(20), seed=2**64 - 1, isolated=False)
    assert numpy.random.random() == numpy.random.RandomState(5).random()
    assert len(set(numpy.ravel(values + funcentric.map(draws, range(20), seed=1)))) == 120
    return values


@case
def the_global_seed_fixes_solve_problem():
    def initialize():
        return [([x], {"scale": 2}) for x in numpy.random.random(9)]

    def func(x, scale):
        return [scale * x, *draws()]

    outputs = []
    numpy.random.seed(3 + funcentric.rank())
    for _ in range(2):
        funcentric.parallel_solve_problem(initialize, func, outputs.extend, 5, 7, None, None)
    if ON_TOP:
        assert [row[0] for row in outputs[:9]] == [*2 * numpy.random.RandomState(3).random(9)]
        assert len(set(numpy.ravel(outputs))) == 72
    assert ON_TOP or not outputs
    return outputs


@case
def exceptions_come_back():
    class Awkward(Exception):
        def __init__(self, first, second):
            super().__init__(f"{first} and {second}")

    def fails_on_the_last_rank(_):
        time.sleep(0.002)
        if funcentric.rank() == LAST_RANK:
            raise KeyError("x" * 5000)

    def awkward(_):
        raise Awkward(1, 2)

    for isolated in True, False:
        with raises(KeyError, "in fails_on_the_last_rank", "x" * 5000):
            funcentric.map(fails_on_the_last_rank, range(2000), isolated=isolated)
    with raises(Awkward, "1 and 2", "in awkward"):
        funcentric.map(awkward, [0])
    with raises(KeyError):
        funcentric.solve_problem(lambda: fails_on_the_last_rank(0) or [], abs, print)
    with raises(ZeroDivisionError):
        funcentric.solve_problem(list, abs, lambda outputs: 1 / len(outputs))
    with raises(TypeError, "pickle"):
        funcentric.map(lambda _: threading.Lock(), [0])


@case
def crashes_and_misuse_are_errors():
    with raises(funcentric.Error, "input 0", "exit status 7"):
        funcentric.map(os._exit, [7])
    with raises(funcentric.Error, "more than 0.05 s"):
        funcentric.map(time.sleep, [60], timeout=0.05)
    with raises(funcentric.Error, "cannot be called from"):
        funcentric.map(lambda x: funcentric.map(abs, [x]), [0])
    with raises(ValueError, "seed"):
        funcentric.map(abs, [0], seed=-1)
    if LAST_RANK:
        with raises(funcentric.Error, "different inputs"):
            funcentric.map(abs, [funcentric.rank()])


class Unsliceable:
    """Its markers and results depend on attributes beside the walkers, one of them a closure."""

    def __init__(self, count, marker=lambda: numpy.random.choice([0, 1, 1.5, 2, 0.5])):
        self.ages, self.moves, self.sizes, self.marker = [0] * count, 0, None, marker

    def __len__(self):
        return len(self.ages)

    def move(self):
        self.moves += 1
        self.markers = [self.marker() for _ in self.ages]
        self.ages = [age + random.random() for age in self.ages]

    def get_marker(self, walker):
        return self.markers[walker]

    def append(self, walker, nchilds):
        self.ages += [self.ages[walker]] * nchilds

    def delete(self, walker):
        del self.ages[walker]

    def sample_observables(self):
        return [self.moves, len(self), self.sizes, sum(self.ages)]

    def finalize_timestep(self, old_size, new_size):
        self.sizes = [old_size, new_size]


class Walkers(Unsliceable):
    threshold_factor = 1.1

    def cut_slice(self, keep):
        self.ages, rest = self.ages[:keep], self.ages[keep:]
        return rest

    def paste_slice(self, ages):
        self.ages += ages


@case
def branching_reads_all_markers_first():
    walkers = Walkers(5, iter([0, 0, 3, 1, 0]).__next__)
    walkers.ages = [10, 20, 30, 40, 50]
    do_timestep(walkers)
    assert [int(age) for age in walkers.ages] == [30, 40, 30, 30]


@case
def attributes_travel_with_their_block():
    outputs = []
    for initialize, blocks in [
        (lambda block, blocks: (Walkers(60 * (block == 2)), 12), 5),
        (lambda block, blocks: (Unsliceable(20), 12), 3),
        (lambda: (Walkers(60), 12), 7),
    ]:
        steps = []
        funcentric.time_integration(initialize, do_timestep, steps.extend, blocks=blocks, seed=1)
        sizes = [60] + [sum(result[1] for result in step) for step in steps]
        for index, step in enumerate(steps):
            known = sizes[index - 1 : index + 1] if index else None
            assert [(result[0], result[2]) for result in step] == [(index + 1, known)] * blocks
        assert len(steps) == 12 * ON_TOP
        outputs.append(steps)
    return outputs


@case
def outputs_have_the_forms_of_the_paper():
    serial, parallel = [], []
    funcentric.time_integration(lambda: (Unsliceable(4, lambda: 1), 3), len, serial.extend)
    funcentric.parallel_time_integration(
        lambda block, _: (Unsliceable(block + 1), 2), len, parallel.extend, 0, 1, None, None, None
    )
    assert not ON_TOP or (serial, parallel) == ([4] * 3, sorted([*range(1, 17)] * 2))


@case
def populations_fail_alike():
    for marker, kind, text in [
        (lambda: 0, funcentric.NumericalError, "died out"),
        (lambda: numpy.nan, funcentric.NumericalError, "is nan"),
        (lambda: {}["marker"], KeyError, "in move"),
    ]:
        with raises(kind, text):
            funcentric.time_integration(lambda m=marker: (Walkers(3, m), 5), do_timestep, print)


@case
def a_sweep_resumes():
    folder, inputs = f"{sys.argv[1]}/sweep", [SimpleNamespace(x=x) for x in range(40)]

    def func(item):
        if item.x == broken:
            time.sleep(0.1)
            raise KeyError
        return broken, draws()

    broken = 39
    with raises(KeyError):
        funcentric.map(func, inputs, checkpoint=folder, version=1)
    broken = None
    runs, values = zip(*funcentric.map(func, inputs, checkpoint=folder, version=1), strict=True)
    assert 39 in runs and runs[39] is None
    assert list(values) == funcentric.map(draws, inputs, seed=0)
    inputs[7].x = -1
    with raises(funcentric.Error, "inputs"):
        funcentric.map(func, inputs, checkpoint=folder, version=1)


@case
def an_interrupted_population_resumes():
    def step(walkers):
        moves.append(walkers.moves)
        if walkers.moves == 3 and pending and funcentric.rank() == LAST_RANK:
            signal.raise_signal(pending.pop())
        return do_timestep(walkers)

    def integrate(**options):
        steps = []
        # step holds this test's own notes, which change.
        funcentric.time_integration(
            lambda *_: (Walkers(9), 12), step, steps.extend, seed=4, version=1, **options
        )
        return steps

    for number, kind in (signal.SIGINT, KeyboardInterrupt), (signal.SIGTERM, SystemExit):
        moves, pending, folder = [], [number], f"{sys.argv[1]}/{number}"
        with raises(kind):
            integrate(checkpoint=folder)
        moves.clear()
        resumed = integrate(checkpoint=folder)
        assert min(moves) > 3 and resumed == integrate() == integrate(checkpoint=folder)


class Line:
    """Solves u'' = 0 between the ends of its array, and keeps its state as the paper's solver."""

    def set_BC(self, u):
        self.ends, self.points = (u[0], u[-1]), len(u)

    def solve(self):
        return numpy.linspace(*self.ends, self.points)


@case
def schwarz_iterations_find_a_line():
    line, start, exchanges = Line(), numpy.array([0.0] * 39 + [39.0]), []

    def exchange(solution):
        exchanges.append(communicate(solution))

    def test(u, previous, threshold):
        return funcentric.simple_convergence_test(u, previous, threshold)

    def solve(solution, *own):
        transfer, *rest = own or [communicate]
        return additive_Schwarz_iterations(
            line.solve, transfer, line.set_BC, 500, 1e-20, solution, *rest
        )

    plain, custom = (solve(funcentric.Solution(start, parts=3), *o) for o in [(), (exchange, test)])
    assert plain.converged and plain[1:] == custom[1:] and len(exchanges) == plain.iterations > 9
    assert (plain.solution.gather() == custom.solution.gather()).all()
    assert abs(plain.solution.gather() - numpy.arange(40)).max() < 1e-7
    assert solve(start)[1:] == (2, True) and (start == numpy.arange(40)).all()
    assert solve(numpy.zeros(5))[1:] == (1, True)
    return plain.solution.gather().tolist()


@case
def subdomains_match_their_regions():
    whole = numpy.arange(6.0 * 8 * 10).reshape(6, 8, 10)
    u = funcentric.Solution(whole, parts=(1, 2, 3), overlap=1, periodic=(False, False, True))
    v = funcentric.Solution(0 * whole, like=u)

    def copy_owned(values):
        owned = funcentric.subdomain().owned
        values[owned] = u.local[owned]

    v.for_each(copy_owned)
    communicate(v)
    v.for_each(lambda part: numpy.testing.assert_equal(part, whole[funcentric.subdomain().region]))
    assert (v.gather() == whole).all()
    with raises(ValueError, "shape"):
        additive_Schwarz_iterations(lambda: whole, communicate, None, 1, 0, u)
    with raises(funcentric.NumericalError):
        additive_Schwarz_iterations(lambda part: part * numpy.nan, communicate, None, 1, 0, u)
    u.close()
    v.close()
    with raises(ValueError, "closed"):
        u.gather()


outcomes = {function.__name__.replace("_", " "): function() for function in cases}
if ON_TOP:
    print(json.dumps(outcomes))
