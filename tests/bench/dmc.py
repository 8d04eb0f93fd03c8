"""Diffusion Monte Carlo beside NumPy, its weak scaling, and its growth with the population.

The arguments `peer`, `scaling` and `growth` choose one part.
"""

import functools
import importlib.util
import json
import os
import sys
from pathlib import Path

import harness
from measure import conclude, medians, numbers, report

NUMPY = [sys.executable, Path(__file__).with_name("dmc_numpy.py")]
PLAIN = ["--no-importance", "--warmup=0"]
HUNDRED = ["--particles=100", "--scattering-length=0.00433", "--tuning=0", "--warmup=0"]


def dmc(*arguments, workers=1, **options):
    """The run's summary, with the process's peak memory in MB."""
    out = harness.scratch()
    command = [harness.FUNCENTRIC, "dmc", *arguments, f"--workers={workers}", f"--out={out}"]
    process = harness.start([*command, "--quiet"], **options)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed:\n{process.stderr.read()}")
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    return {**summary, "megabytes": usage.ru_maxrss * 1024 / 1e6}


def rate(*arguments, **options):
    summary = dmc(*arguments, **options)
    return summary["walker_steps"] / summary["compute_seconds"]


def beside_numpy():
    if not importlib.util.find_spec("numpy"):
        print("Diffusion Monte Carlo beside NumPy: needs python3-numpy")
        return
    print("One particle, 100,000 walkers, no importance sampling, one core")
    ours = functools.partial(rate, *PLAIN, "--walkers=100000")
    rates = medians(
        {
            "NumPy": lambda: numbers([*NUMPY, 100000, 60])[0],
            "funcentric": lambda: ours("--steps=800"),
            "portable kernel": lambda: ours("--steps=200", env={"FUNCENTRIC_KERNEL": "portable"}),
        }
    )
    for name, value in rates.items():
        report(f"walker steps a second, {name}", value / 1e6, "million")
    report("walker steps a second, over NumPy's", rates["funcentric"] / rates["NumPy"], at_least=10)


def weak_scaling():
    print("100 particles, 200 walkers a core")
    ours = functools.partial(rate, *HUNDRED, "--steps=400")
    rates = medians(
        {
            "1 worker": lambda: ours("--walkers=200"),
            "2 workers": lambda: ours("--walkers=400", workers=2),
            "2 ranks": lambda: ours("--walkers=400", ranks=2),
        }
    )
    report("one step on 1 worker", 200e3 / rates["1 worker"], "ms")
    for name, target in ("2 workers", 92), ("2 ranks", 88):
        report(f"efficiency on {name}", 50 * rates[name] / rates["1 worker"], "%", at_least=target)


def growth():
    print("Ten particles on one core: 500,000 walkers over 50,000")
    gas = "--particles=10", "--scattering-length=0.00433", "--tuning=0", "--warmup=0", "--steps=5"
    idle = dmc(*gas, "--walkers=1")["megabytes"]
    memory = {}

    def seconds(walkers):
        summary = dmc(*gas, f"--walkers={walkers}")
        memory[walkers] = summary["megabytes"] - idle
        return summary["compute_seconds"]

    times = medians({size: functools.partial(seconds, size) for size in (50000, 500000)})
    report("time", times[500000] / times[50000], "times", at_most=11.5)
    report(
        "memory beyond that for one walker", memory[500000] / memory[50000], "times", at_most=11.5
    )
    report("memory for each walker", memory[500000] * 1e6 / 500000, "bytes")


for name, part in {"peer": beside_numpy, "scaling": weak_scaling, "growth": growth}.items():
    if name in sys.argv[1:] or len(sys.argv) == 1:
        part()
conclude()
