"""Each command's default checkpointing against --no-checkpoint.

The figure is the whole run's wall time, with reading and writing. Arguments choose the commands.
BENCH_SCALE lengthens the runs; from about 10 they are long enough for the periodic saves.
"""

import os
import shutil
import sys
import time

import harness
from measure import conclude, medians, report

SCALE = float(os.environ.get("BENCH_SCALE", "1"))


def scaled(count):
    return round(count * SCALE)


PROBLEMS = {
    "sweep": [f"--param=x=1:2:{scaled(600)}", "--", "sleep", "0.01"],
    "idealpoint": ["--simulate=100x600", f"--iterations={scaled(20_000)}"],
    "dmc": ["--particles=10", "--scattering-length=0.05", f"--steps={scaled(20_000)}"],
    "boussinesq": ["--case=hump", "--grid=500x500", f"--steps={scaled(300)}"],
}


def seconds(command, *options):
    out = harness.scratch()
    started = time.perf_counter()
    result = harness.funcentric(command, f"--out={out}", *options, *PROBLEMS[command], timeout=3600)
    elapsed = time.perf_counter() - started
    if result.returncode != 0:
        sys.exit(f"{result.args} failed:\n{result.stderr}")
    shutil.rmtree(out)
    return elapsed


def compare(command):
    found = medians(
        {"none": lambda: seconds(command, "--no-checkpoint"), "default": lambda: seconds(command)}
    )
    report(f"{command}: with no checkpoint", found["none"], "s")
    cost = 100 * (found["default"] / found["none"] - 1)
    report(f"{command}: cost of the default", cost, "%", at_most=2)


print("Checkpoints in the commands")
for name in sys.argv[1:] or PROBLEMS:
    compare(name)
conclude()
