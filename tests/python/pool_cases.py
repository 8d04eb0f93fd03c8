"""The lasting pools, and the libraries that take one. Prints the name of each case that passes."""

import concurrent.futures
import importlib.util
import multiprocessing
import os
import random
import threading
import time
from functools import partial

import funcentric
import numpy
from funcentric.multiprocessing import Pool

cases, scale, table = [], 1, None
LOCK, settings = threading.Lock(), {"gain": 1}
case = cases.append


def raised(function, *arguments):
    try:
        function(*arguments)
    except Exception as error:
        return error
    raise AssertionError("nothing was raised")


class Point:
    def __init__(self, x):
        self.x = x

    def scaled(self):
        return Point(self.x * scale)


class Detailed(Exception):
    def __init__(self, code, *, where):
        super().__init__(f"code {code}")
        self.code, self.where = code, where


def slowly_scaled(x):
    with LOCK:
        time.sleep(0.02)
    return scale * x


def fill_table(size):
    global table
    table = list(range(size))


def look_up(index):
    return table[index]


def misbehave(x):
    if x == 3:
        raise Detailed(7, where="here")
    if x == 5:
        os._exit(1)
    time.sleep(60 * (x == 7))
    return x


def draws(_):
    return funcentric.rng().random(), numpy.random.random(), random.random()


@case
def all_forms_of_map():
    with Pool(3, fill_table, [100]) as pool:
        assert (
            pool.map(look_up, range(100))
            == list(pool.imap(look_up, iter(range(100)), 7))
            == [*range(100)]
        )
        assert sorted(pool.imap_unordered(lambda i: -table[i], range(50))) == [*range(-49, 1)]
        assert pool.starmap(pow, [(2, 3), (3, 2)]) == [8, 9] and pool.map(abs, []) == []
        assert pool.apply(int, ["ff"], {"base": 16}) == 255
        assert pool.map(abs, range(-200000, 0)) == [*range(200000, 0, -1)]
        [point] = pool.map(Point.scaled, [Point(4)])
        assert type(point) is Point and point.x == 4
        heard = []
        pool.map_async(abs, [-1, -2], callback=heard.append).wait()
        pool.apply_async(look_up, [999], error_callback=heard.append).wait()
        assert heard[0] == [1, 2] and isinstance(heard[1], IndexError)
        assert isinstance(raised(pool.map, pow, [1], [2]), TypeError)
        assert isinstance(raised(pool.apply, threading.Lock), TypeError)
        slow = pool.apply_async(time.sleep, [60])
        assert isinstance(raised(slow.get, 0.01), multiprocessing.TimeoutError)
    assert "terminated" in str(raised(slow.get, 20))


@case
def workers_last_and_join_waits():
    pool = Pool()
    seen = {pid for _ in range(20) for pid in pool.map(lambda _: os.getpid(), range(8))}
    late = pool.map_async(slowly_scaled, range(8))
    pool.close()
    pool.join()
    assert len(seen) <= pool.size and os.getpid() not in seen and late.ready()


@case
def globals_are_those_that_one_machine_gives():
    global scale
    for scale in 2, 10:
        with Pool() as lasting, funcentric.Pool() as forking:
            then, scale = scale, scale + 1
            assert lasting.map(slowly_scaled, [1] * 12) == [then] * 12
            assert forking.map(slowly_scaled, [1] * 12) == [scale] * 12
            assert [point.x for point in forking.map(Point.scaled, [Point(1)] * 9)] == [scale] * 9
            assert lasting.map(lambda x: x * scale, [1] * 12) == [scale] * 12  # noqa: B023
    assert isinstance(raised(funcentric.Pool().map, pow, [1], [2]), TypeError)


def gain(_):
    time.sleep(0.02)
    return settings["gain"]


@case
def a_later_change_inside_a_global_reaches_no_worker():
    with Pool() as pool:
        for settings["gain"] in 2, 3:
            assert pool.map(gain, range(settings["gain"] ** 2)) == [1] * settings["gain"] ** 2


@case
def failures_take_their_place():
    for make in Pool, funcentric.Pool:
        with make(keep_going=True, timeout=0.5) as pool:
            got = pool.map(misbehave, range(10))
        assert [got[i] for i in (0, 1, 2, 4, 6, 8, 9)] == [0, 1, 2, 4, 6, 8, 9]
        assert type(got[3]) is Detailed and (got[3].code, got[3].where) == (7, "here")
        assert "exit status 1" in str(got[5]) and "more than 0.5 s" in str(got[7])
    with Pool(keep_going=True) as pool:
        got = pool.map(misbehave, [0] * 5000 + [5] + [0] * 5000)
    assert got.count(0) == 10000 and isinstance(got[5000], funcentric.Error)


@case
def retries():
    def fails_twice(name):
        with open(name, "a+") as tries:
            tries.write("x")
            return 1 / (tries.tell() > 2)

    for make in Pool, funcentric.Pool:
        with make(retries=2) as pool:
            assert pool.map(fails_twice, [f"{make.__module__}{i}" for i in range(9)]) == [1] * 9
        with make(retries=1) as pool:
            assert isinstance(raised(pool.map, fails_twice, [make.__module__]), ZeroDivisionError)


@case
def slots_and_ranks_set_aside():
    def place(_):
        time.sleep(0.005)
        return os.getpid(), funcentric.slot()

    with Pool(cores_per_call=1) as pool:
        places = set(pool.map(place, range(60)))
        assert len(places) == len({slot for _, slot in places}) == len(dict(places))
        assert isinstance(raised(pool.set_aside, funcentric.ranks()), funcentric.Error)
    assert isinstance(raised(funcentric.slot), funcentric.Error)


@case
def a_seed_goes_by_the_order_of_submission():
    with Pool(seed=4) as pool, funcentric.Executor(seed=4) as executor:
        expected = funcentric.Pool(seed=4).map(draws, range(30))
        assert pool.map(draws, range(10)) + pool.map(draws, range(20)) == expected
        assert list(executor.map(draws, range(10))) == expected[:10]
        assert list(executor.map(draws, range(20), chunksize=5)) == expected[10:]


@case
def large_arrays_are_shared_and_never_stale():
    def overwrite(array, index):
        before, array[index] = array[index], -1
        return before, not array.flags.owndata

    array = numpy.arange(1e6)
    with funcentric.Executor() as executor:
        for _ in range(2):
            array += 1
            assert (
                list(executor.map(partial(overwrite, array), [5] * 20)) == [(array[5], True)] * 20
            )


@case
def an_executor_serves_threads_and_cancels():
    with funcentric.Executor(2) as executor, concurrent.futures.ThreadPoolExecutor(4) as threads:
        sums = threads.map(lambda n: sum(executor.map(abs, range(n))), range(40))
        assert list(sums) == [n * (n - 1) // 2 for n in range(40)]
        futures = [executor.submit(time.sleep, 0.05) for _ in range(20)]
        assert futures[-1].cancel()
    assert all(future.done() for future in futures)


@case
def linear_algebra_has_one_thread_in_a_worker():
    def threads(_):
        from threadpoolctl import threadpool_info

        return {
            os.environ["OPENBLAS_NUM_THREADS"],
            *(str(each["num_threads"]) for each in threadpool_info()),
        }

    with Pool(os.cpu_count()) as pool:
        assert pool.map(threads, [0]) == [{"1"}]


def log_probability(x):
    return -0.5 * x @ x


@case
def with_emcee():
    import emcee

    def sample(pool):
        numpy.random.seed(1)
        sampler = emcee.EnsembleSampler(16, 2, log_probability, pool=pool)
        return sampler.run_mcmc(numpy.random.normal(size=(16, 2)), 30).coords

    with Pool() as pool:
        assert (sample(pool) == sample(None)).all()


@case
def with_scipy():
    from scipy import optimize

    options = {"seed": 1, "maxiter": 4, "polish": False, "updating": "deferred"}
    fit = partial(
        optimize.differential_evolution, lambda x: optimize.rosen(x), [(0, 2)] * 2, **options
    )
    with Pool() as pool:
        assert (fit(workers=pool.map).x == fit(workers=map).x).all()


@case
def with_joblib():
    global scale
    import joblib

    for scale in 3, 4:
        with joblib.parallel_backend("funcentric", n_jobs=2):
            calls = (joblib.delayed(lambda x: (x * scale, os.getpid()))(x) for x in range(300))  # noqa: B023
            values, processes = zip(*joblib.Parallel()(calls), strict=True)
            assert isinstance(raised(joblib.Parallel(), [joblib.delayed(misbehave)(3)]), Detailed)
        assert values == tuple(range(0, 300 * scale, scale)) and os.getpid() not in processes


@case
def with_sklearn():
    import joblib
    from sklearn import datasets, linear_model, model_selection

    data = datasets.make_regression(200, 5, noise=9, random_state=1)
    score = partial(model_selection.cross_val_score, linear_model.Ridge(), *data)
    with joblib.parallel_backend("funcentric"):
        scores = score(n_jobs=2)
    assert numpy.allclose(scores, score())


@case
def with_dask():
    import dask.array

    with funcentric.Executor() as executor:
        assert dask.array.arange(1000, chunks=100).sum().compute(scheduler=executor) == 499500


Pool(1).terminate()
for function in cases:
    name = function.__name__
    if name.startswith("with_") and not importlib.util.find_spec(name[5:]):
        print(name, "# SKIP it is not installed")
    else:
        function()
        print(name, flush=True)
