"""Medians of interleaved runs, and figures held against their targets."""

import os
import statistics
import sys
from pathlib import Path

from harness import run

REPEATS = int(os.environ.get("BENCH_REPEATS", "5"))

_missed = []


def numbers(command, **options):
    """The numbers that a command prints."""
    result = run(command, timeout=600, **options)
    if result.returncode != 0:
        sys.exit(f"{result.args} failed:\n{result.stdout}{result.stderr}")
    return [float(word) for word in result.stdout.split()]


def petsc_environment():
    """Debian's petsc4py finds its library through PETSC_DIR. None without petsc4py."""
    folders = sorted(Path("/usr/lib/petscdir").glob("*/*-real"))
    env = {"PETSC_DIR": str(folders[-1])} if folders and "PETSC_DIR" not in os.environ else {}
    env["OPENBLAS_NUM_THREADS"] = "1"
    found = run([sys.executable, "-c", "import petsc4py, scipy"], env=env).returncode == 0
    return env if found else None


def medians(jobs, repeats=REPEATS):
    """Runs each of {name: function} in turn, several times, so that drift hits all alike."""
    samples = {name: [] for name in jobs}
    for _ in range(repeats):
        for name, job in jobs.items():
            samples[name].append(job())
    return {name: statistics.median(values) for name, values in samples.items()}


def report(name, value, unit="", at_least=None, at_most=None):
    target = ""
    if at_least is not None or at_most is not None:
        met = value >= at_least if at_most is None else value <= at_most
        bound = f"at least {at_least:g}" if at_most is None else f"at most {at_most:g}"
        target = f"  ({bound}: {'met' if met else 'MISSED'})"
        if not met:
            _missed.append(name)
    print(f"  {name:58} {value:9.4g} {unit}{target}", flush=True)


def conclude():
    sys.exit(f"missed: {'; '.join(_missed)}" if _missed else 0)
