"""The elapsed time of each command with its default checkpoints, over that with --no-checkpoint.

A host's speed drifts by more than the cost in question, so runs come in pairs, in alternating
order, and the result is an interval. Arguments choose the commands. BENCH_SCALE lengthens the runs;
at 30 they include periodic saves.
"""

import math
import os
import shutil
import sys
import time
from statistics import median

import harness
from measure import conclude, report

SCALE = float(os.environ.get("BENCH_SCALE", "1"))
PAIRS = int(os.environ.get("BENCH_REPEATS", "15"))


def scaled(count):
    return round(count * SCALE)


PROBLEMS = {
    "parabola": [f"--m={round(350 * SCALE**0.5)}", "--n=3000"],
    "sweep": [f"--param=x=1:2:{scaled(1500)}", "--", "true", "{x}"],
    "idealpoint": ["--simulate=548x810", "--chains=2", f"--iterations={scaled(600)}"],
    "dmc": ["--particles=100", "--scattering-length=0.00433", "--walkers=400", "--warmup=100"],
    "boussinesq": ["--case=hump", f"--steps={scaled(12)}"],
}
PROBLEMS["dmc"].append(f"--steps={scaled(300)}")


def timed(command, *options):
    out = harness.scratch()
    started = time.perf_counter()
    result = harness.funcentric(command, f"--out={out}", *options, *PROBLEMS[command], timeout=3600)
    elapsed = time.perf_counter() - started
    if result.returncode != 0:
        sys.exit(f"{result.args} failed:\n{result.stderr}")
    shutil.rmtree(out)
    return elapsed


def median_interval(values):
    """Holds the median with a chance of 95 % or more, from six values on, by the sign test."""
    values, count, left_out = sorted(values), len(values), 0
    while sum(math.comb(count, k) for k in range(left_out + 2)) <= 0.025 * 2**count:
        left_out += 1
    return values[left_out], values[-1 - left_out]


def compare(command):
    costs, seconds = [], []
    for pair in range(PAIRS):
        order = [(), ("--no-checkpoint",)][:: 1 if pair % 2 else -1]
        elapsed = {options: timed(command, *options) for options in order}
        costs.append(100 * (elapsed[()] / elapsed[("--no-checkpoint",)] - 1))
        seconds.append(elapsed[()])
    low, high = median_interval(costs)
    report(f"{command}: a run", median(seconds), "s")
    report("  median cost", median(costs), "%")
    report(f"  its 95 % interval in {command}, from", low, "%", at_most=2)
    report("  to", high, "%")


print(f"Checkpoints in the commands, over {PAIRS} pairs of runs")
for name in sys.argv[1:] or PROBLEMS:
    compare(name)
conclude()
