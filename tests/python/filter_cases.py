"""Populations of arrays. Prints each case that passes, with its bits. Argument: a folder."""

import random
import signal
import sys
import warnings
import zlib

import funcentric
import numpy

MEASURED = numpy.random.default_rng(3).normal(0, 2, 30)


def passed(name, *results):
    if funcentric.rank() == 0:
        print(f"{name} [{zlib.crc32(repr(results).encode()):08x}]")


def raised(*arguments, **options):
    try:
        funcentric.evolve(*arguments, **options)
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    return ""


def log_density(distance, variance):
    return -0.5 * (distance**2 / variance + numpy.log(2 * numpy.pi * variance))


def filter_step(x, step):
    x[:] = 0.9 * x + numpy.random.normal(size=len(x))
    return log_density(MEASURED[step] - x, 1)


def check_kalman():
    """The likelihood is unbiased, so its mean over seeds is within three errors of the truth."""
    mean, variance, exact = 0, 0, 0
    for value in MEASURED:
        predicted = 0.81 * variance + 1
        exact += log_density(value - 0.9 * mean, predicted + 1)
        variance = predicted / (predicted + 1)
        mean = 0.9 * mean + variance * (value - 0.9 * mean)
    options = {"weighted": True, "observables": {"x": lambda x: x}}
    runs = [
        funcentric.evolve(numpy.zeros(20000), filter_step, 30, seed=s, **options) for s in range(16)
    ]
    ratios = numpy.exp([run.log_normalisers[-1] - exact for run in runs])
    assert abs(ratios.mean() - 1) < 3 * ratios.std(ddof=1) / 4 < 0.3, ratios
    last = runs[-1]
    assert (last.sizes == 20000).all() and last.effective_sizes.min() < 10000
    assert abs(last.observables["x"][-1] - mean) < 0.05
    assert numpy.isclose(last.weights @ last.walkers, last.observables["x"][-1])
    passed("a filter's likelihood is Kalman's", ratios.tolist(), last.walkers.tobytes())


def check_several_arrays():
    def move(names, places):
        places += random.random() + funcentric.rng().random()
        return names % 3

    names, places = numpy.arange(90, dtype="i2"), numpy.zeros((90, 2), "f4")
    observables = {
        "most": ("max", lambda n, p: n),
        "least": ("min", lambda n, p: n),
        "all": ("sum", lambda n, p: p * 0 + [1, 2]),
    }
    states = numpy.random.get_state()[1].tobytes(), random.getstate()
    run = funcentric.evolve((names, places), move, 3, observables=observables, seed=1)
    assert states == (numpy.random.get_state()[1].tobytes(), random.getstate()) and not places.any()
    assert run.sizes.tolist() == [90, 150, 270] and run.observables["all"][-1].tolist() == [
        270,
        540,
    ]
    assert (run.observables["most"] == 89).all() and (run.observables["least"] == 1).all()
    assert (
        numpy.bincount(run.walkers[0]).tolist() == [0, 1, 8] * 30 and run.walkers[1].dtype == "f4"
    )
    passed("several arrays branch together", run.walkers[1].tobytes())


def check_resuming():
    def run(stop_step=None, **options):
        pulls, moves = [0.0], []

        def move(x, step):
            moves.append(step)
            x += numpy.random.normal(size=len(x))
            return numpy.exp(pulls[-1] - 0.1 * x * x)

        def observe(census):
            pulls.append(0.1 * census.observables["x2"] + numpy.log(300 / census.new_size))
            census.stop = census.step == 17
            if census.step == stop_step:
                signal.raise_signal(signal.SIGINT)

        options |= {"observables": {"x2": numpy.square}, "observe": observe, "seed": 2}
        final = funcentric.evolve(numpy.zeros(300), move, 20, version=1, **options).walkers
        return final.tobytes(), pulls, min(funcentric.all_gather(min(moves, default=99)))

    try:
        run(5, checkpoint=sys.argv[1])
    except KeyboardInterrupt:
        whole, resumed = run(), run(checkpoint=sys.argv[1])
        assert whole[:2] == resumed[:2] and len(whole[1]) == 19 and resumed[2] > 5
        passed("observe steers and stops, and a resumed run gives it its memory back", whole)
    else:
        raise AssertionError("it was not interrupted")


class Counted(list):
    def sample_observables(self):
        return len(self), sum(self)


def check_observing_objects():
    heard, steps = [], []

    def observe(census):
        heard.append(census.observables.tolist())
        census.stop = census.step == 1

    start = lambda block, _: (Counted([block] * 2), 5)  # noqa: E731
    funcentric.time_integration(
        start, Counted.sample_observables, steps.extend, blocks=3, observe=observe, sums=2
    )
    assert heard == [[6, 6]] * 2 and len(steps) == 2 * (funcentric.rank() == 0)
    passed("the paper's walkers can be observed too")


def check_slips():
    x = numpy.ones(40)
    assert "step 0: every weight is zero" in raised(x, lambda x: x - numpy.inf, 2, weighted=True)
    assert "NumericalError: step 0" in raised(x, lambda x: x * numpy.nan, 2, weighted=True)
    assert "gave the shape ()" in raised(x, lambda x: 1, 2)
    assert "ZeroDivisionError" in raised(x, lambda x: 1 / 0, 2)
    assert "one length" in raised((x, x[:3]), lambda x, y: x, 2)
    assert "a value for each walker" in raised(x, lambda x: x, 2, observables={"x": numpy.sum})
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        funcentric.evolve(x, lambda x: x + 0, 2)
    assert funcentric.rank() > 0 or "in place" in str(heard[0].message)
    passed("slips get a clear word")


check_kalman()
check_several_arrays()
check_resuming()
check_observing_objects()
check_slips()
