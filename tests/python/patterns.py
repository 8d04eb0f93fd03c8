"""Runs cases.py in several layouts, and programs that end in unusual ways."""

import importlib.util
import json
import os
import signal
import sys
import time
from pathlib import Path

from harness import done_testing, finish, ok, scratch, skip, start
from package import ENVIRONMENT, need, python

need("numpy", "cloudpickle")
LAYOUTS = {
    "1 worker": {"STARPU_NCPU": "1"},
    "2 workers": {"STARPU_NCPU": "2"},
    "3 ranks": {"ranks": 3, "STARPU_NCPU": "1", "FUNCENTRIC_BALANCE": "shuffle"},
}
outcomes = {}
for layout, settings in LAYOUTS.items():
    result = python(Path(__file__).with_name("cases.py"), scratch(), **settings)
    passed = ok(result.returncode == 0, f"the cases pass on {layout}", result.stderr)
    outcomes[layout] = json.loads(result.stdout) if passed else {}
for case, value in outcomes["1 worker"].items():
    same = all(outcome.get(case) == value for outcome in outcomes.values())
    ok(same, f"{case}, alike in all layouts", [outcome.get(case) for outcome in outcomes.values()])

POOL = """
import funcentric, scipy.optimize as optimize
def fit(workers):
    return optimize.differential_evolution(
        lambda x: optimize.rosen(x), [(0, 2)] * 2, seed=1, maxiter=4, polish=False,
        updating="deferred", workers=workers).x.tolist()
with funcentric.Pool() as pool:
    print(fit(pool) == fit(map))
    try:
        pool.map(lambda x: 1 / x, range(-50, 1))
    except ZeroDivisionError:
        print("caught")
with funcentric.Pool() as pool:
    print(pool.starmap(pow, [(2, 3), (3, 2)]))
"""
BESIDE_MPI = """
from mpi4py import MPI
import funcentric
total = MPI.COMM_WORLD.allreduce(sum(funcentric.map(abs, range(-4, 0))))
if funcentric.rank() == 0:
    print(total)
"""
POOL_THEN_FINALIZE = """
from mpi4py import MPI
import funcentric
print(funcentric.Pool().map(abs, [-1, -2]))
MPI.Finalize()
"""
for module, name, program, ranks, expected in [
    ("scipy", "a pool serves SciPy", POOL, 0, "True\ncaught\n[8, 9]\n"),
    ("scipy", "a pool serves SciPy on 2 ranks", POOL, 2, "True\ncaught\n[8, 9]\n"),
    ("mpi4py", "it works beside mpi4py", BESIDE_MPI, 2, "20\n"),
    ("mpi4py", "the program may finalise MPI", BESIDE_MPI + "MPI.Finalize()", 2, "20\n"),
    ("mpi4py", "also while ranks serve a pool", POOL_THEN_FINALIZE, 2, "[1, 2]\n"),
]:
    if importlib.util.find_spec(module):
        result = python("-c", program, ranks=ranks)
        ok((result.returncode, result.stdout) == (0, expected), name, result)
    else:
        skip(name, f"no {module}")

result = python("-c", "import funcentric as f; f.rank() and exit(); f.map(abs, [1])", ranks=2)
ok("ended on rank 1" in result.stderr, "a rank that leaves does not hang the others", result)

INTERRUPTED = """
import funcentric, os, signal, time
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.alarm(30)
def wait(_):
    print(os.getpid(), flush=True)
    time.sleep(600)
for isolated in True, False:
    try:
        funcentric.map(wait, [0], isolated=isolated)
    except KeyboardInterrupt:
        funcentric.map(print, ["interrupted"])
"""
process = start([sys.executable, "-c", INTERRUPTED], env=ENVIRONMENT)
for where in "a helper", "the calling thread":
    caller = int(process.stdout.readline())
    time.sleep(0.05)
    os.killpg(process.pid, signal.SIGINT)
    stopped = process.stdout.readline() == "interrupted\n"
    left = caller != process.pid and Path(f"/proc/{caller}").exists()
    ok(stopped and not left, f"Ctrl-C ends a long call in {where}")
result = finish(process)
ok((result.returncode, result.stderr) == (0, ""), "the program goes on after Ctrl-C", result)
done_testing()
