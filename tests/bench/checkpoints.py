"""Each command's default checkpointing against --no-checkpoint.

A host's speed drifts by more than the 2 % in question, so the cost is added up: the time in the
library's checkpoint code, from its report, and what the command's own bookkeeping adds to a run
of almost no work. The plain ratio of elapsed times is shown beside it.
Arguments choose the commands. BENCH_SCALE lengthens the runs; at 10 they include periodic saves.
"""

import os
import re
import shutil
import sys
import time
from statistics import median

import harness
from measure import REPEATS, conclude, medians, report

SCALE = float(os.environ.get("BENCH_SCALE", "1"))


def scaled(count):
    return round(count * SCALE)


PROBLEMS = {
    "parabola": [f"--m={round(600 * SCALE**0.5)}", "--n=3000"],
    "sweep": [f"--param=x=1:2:{scaled(4000)}", "--", "true", "{x}"],
    "idealpoint": ["--simulate=548x810", "--chains=2", f"--iterations={scaled(2000)}"],
    "dmc": ["--particles=100", "--scattering-length=0.00433", "--walkers=400", "--warmup=200"],
    "boussinesq": ["--case=hump", f"--steps={scaled(40)}"],
}
PROBLEMS["dmc"].append(f"--steps={scaled(1200)}")


def timed(command, *options):
    """The seconds of a whole run, and those that the library spent on checkpoints."""
    out = harness.scratch()
    started = time.perf_counter()
    result = harness.funcentric(
        command, f"--out={out}", *options, env={"FUNCENTRIC_REPORT": "1"}, timeout=3600
    )
    elapsed = time.perf_counter() - started
    if result.returncode != 0:
        sys.exit(f"{result.args} failed:\n{result.stderr}")
    shutil.rmtree(out)
    return elapsed, 1e-3 * sum(map(int, re.findall(r"(\d+) ms on checkpoints", result.stderr)))


def bookkeeping():
    def outside_the_library(*options):
        elapsed, saving = timed("parabola", "--m=2", *options)
        return elapsed - saving

    jobs = {"none": lambda: outside_the_library("--no-checkpoint"), "default": outside_the_library}
    found = medians(jobs, 51)
    return max(found["default"] - found["none"], 0)


def compare(command, fixed):
    problem = PROBLEMS[command]
    turns = [
        (timed(command, "--no-checkpoint", *problem)[0], *timed(command, *problem))
        for _ in range(REPEATS)
    ]
    without, elapsed, saving = map(median, zip(*turns, strict=True))
    report(f"{command}: a run", elapsed, "s")
    report("  over one with no checkpoint", elapsed / without)
    report("  in the library's checkpoint code", 1e3 * saving, "ms")
    report(f"  cost of the default in {command}", 100 * (saving + fixed) / elapsed, "%", at_most=2)


print("Checkpoints in the commands")
own = bookkeeping()
report("a command's own bookkeeping", 1e3 * own, "ms")
for name in sys.argv[1:] or PROBLEMS:
    compare(name, own)
conclude()
