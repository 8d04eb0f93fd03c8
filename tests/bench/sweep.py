"""fnc_solve_problem on two cores, beside a plain loop and a static split."""

import sys
from functools import partial

from harness import BUILD
from measure import conclude, medians, numbers, report

PROGRAM = [BUILD / "tests/bench/sweep.bench"]
LAYOUTS = {"1 rank x 2 workers": (0, "2"), "2 ranks x 1 worker": (2, "1")}


def measure(command, calls, ranks=0, workers="1", column=0):
    values = numbers(command, ranks=ranks, env={"STARPU_NCPU": workers})
    expected = calls * (calls + 1) / 2
    if calls and abs(values[1] - expected) > 1e-9 * expected:
        sys.exit(f"{command} gave the wrong sum")
    return values[column]


def sweep(method, load, calls, rounds, *layout, **options):
    return partial(measure, [*PROGRAM, method, load, calls, rounds], calls, *layout, **options)


def balance(title, load, calls, rounds, target, cores=2.0):
    print(f"{title}: share of the best possible speed")
    jobs = {
        name: sweep("funcentric", load, calls, rounds, *layout)
        for name, layout in LAYOUTS.items()
        if load != "slow-rank" or layout[0]
    }
    jobs["static split in plain MPI"] = sweep("static", load, calls, rounds, 2)
    seconds = medians({"loop": sweep("loop", load, calls, rounds), **jobs})
    for name in jobs:
        efficiency = 100 * seconds["loop"] / cores / seconds[name]
        report(name, efficiency, "%", at_least=target if name in LAYOUTS else None)


def overhead():
    print("Empty calls: core time a call beyond the plain loop's")
    calls = 10**7
    jobs = {name: sweep("funcentric", "even", calls, 0, *LAYOUTS[name]) for name in LAYOUTS}
    seconds = medians({"loop": sweep("loop", "even", calls, 0), **jobs})
    for name in jobs:
        report(name, 1e6 * (2 * seconds[name] - seconds["loop"]) / calls, "us", at_most=0.15)


def memory():
    print("Streaming: rank 0's peak memory")
    for name, layout in LAYOUTS.items():
        peaks = medians(
            {n: sweep("streaming", "even", 10**n, 0, *layout, column=2) for n in (7, 8)}
        )
        report(f"{name}, 10^7 calls", peaks[7] / 1024, "MB")
        report(f"{name}, 10^8 calls", peaks[8] / 1024, "MB")
        # Runs of one size differ by a few per cent; keeping the outputs would make this 8.
        report(f"{name}, ratio", peaks[8] / peaks[7], at_most=1.05)


def failure(rounds):
    print("From a failing call to the error on every rank")
    job = partial(measure, [*PROGRAM, "funcentric", "failure", 100000, rounds], 0, 2)
    report("2 ranks x 1 worker", medians({"error": job})["error"], "s", at_most=1)


trial = medians({"loop": sweep("loop", "even", 100, 10**5)})["loop"]
rounds_in_10_us = round(10e-6 / (trial / 10**7))
balance("10 us a call", "even", 150000, rounds_in_10_us, 92)
balance("The first 1 % cost 400 times more", "costly-first", 30000, rounds_in_10_us, 90)
balance("The last 1 % cost 400 times more", "costly-last", 30000, rounds_in_10_us, 90)
balance("Rank 1 three times slower", "slow-rank", 10000, 10 * rounds_in_10_us, 90, cores=4 / 3)
overhead()
memory()
failure(rounds_in_10_us)
conclude()
