"""With no launcher typed, a large machine is used in full and gives one core's bytes.

CORES sets its size.
"""

import importlib.util
import json
import os
import re
import sys

from harness import BUILD, FUNCENTRIC, SOURCE, done_testing, machine, ok, run, scratch, skip

sys.path.append(str(SOURCE / "tests/python"))
from package import ENVIRONMENT  # noqa: E402

CORES = int(os.environ.get("CORES", "16"))
REPORTING = {"FUNCENTRIC_REPORT": "1"}
# Ends only once as many cases as $1 have begun, so they must all run at the same time.
MEET = 'touch "met.$0"; until [ "$(ls met.* | wc -l)" -ge "$1" ]; do sleep 0.2; done; echo "y=$0$0"'


def on(cores, command, env=()):
    folder = scratch()
    result = run(command, env={**machine(cores), **REPORTING, **dict(env)}, cwd=folder, timeout=200)
    result.folder = folder
    return result


def busy(result, kind):
    return len(re.findall(rf"^ +{kind} \d+ .* [1-9]\d* tasks", result.stderr, re.M))


def summary(result, command):
    return json.loads((result.folder / f"{command}.out/summary.json").read_text())


first = [BUILD / "doc/examples/first.example"]
one, many = on(1, first), on(CORES, first)
ok(busy(many, "helper") == CORES and many.stdout == one.stdout, "the README's program", many.stderr)
shown = re.findall(r"```c\n(.*?)```", (SOURCE / "README.md").read_text(), re.S)
ok(shown[:1] == [(SOURCE / "doc/examples/first.c").read_text()], "is shown there as it is")
# Four times the complete elliptic integral K(sin 1).
ok(
    abs(float(one.stdout.splitlines()[199].split()[1]) - 8.349753) < 2e-4,
    "and is right",
    one.stdout,
)

if CORES <= 16:
    poisson = [BUILD / "doc/examples/poisson.example"]
    one, many = on(1, poisson), on(CORES, poisson)
    ok(
        (many.returncode, many.stdout) == (0, one.stdout) and "rank 1 on" in many.stderr,
        "a program can ask fnc_start to launch it",
        many,
    )

if importlib.util.find_spec("numpy") and os.environ.get("PYTHON_IS_TESTED"):
    program = """if True:
        import funcentric, multiprocessing
        together = multiprocessing.Barrier(funcentric.total_workers())
        def draw(_):
            together.wait(150)
            return funcentric.rng().random()
        print(funcentric.map(draw, range(%d), seed=3))"""
    one, many = (on(n, [sys.executable, "-c", program % CORES], ENVIRONMENT) for n in (1, CORES))
    ok(busy(many, "helper") == CORES and many.stdout == one.stdout != "", "Python's map", many)
else:
    skip("Python's map", "no NumPy, or built without Python")

if not FUNCENTRIC.exists():
    skip("the commands", "built without them")
    done_testing()


def sweep(cores, together, *options):
    words = [f"--param=x=1:{CORES}:{CORES}", *options, "--", "sh", "-c", MEET, "{x}", together]
    result = on(cores, [FUNCENTRIC, "sweep", *words])
    table = (result.folder / "sweep.out/results.csv").read_text()
    return summary(result, "sweep")["workers"], re.sub(r",ok,[^,]*", ",ok", table)


expected = CORES, sweep(1, 1)[1]
ok(sweep(CORES, CORES) == expected, "the sweep command")
ok(sweep(2, CORES, f"--workers={CORES}") == expected, "and with --workers, beyond the cores")

GAS = [
    "--particles=4",
    "--scattering-length=0.1",
    f"--walkers={60 * CORES}",
    f"--blocks={2 * CORES}",
]
GAS = [FUNCENTRIC, "dmc", *GAS, "--tuning=10", "--warmup=10", "--steps=20"]
one = on(1, GAS)
for name, many in ("dmc", on(CORES, GAS)), ("dmc --workers", on(2, [*GAS, f"--workers={CORES}"])):
    found = summary(many, "dmc")
    same = all(
        (many.folder / "dmc.out" / file).read_bytes()
        == (one.folder / "dmc.out" / file).read_bytes()
        for file in found["files"]
    )
    ranks = re.split(r"^rank \d+ on", many.stderr, flags=re.M)[1:]
    ok(found["workers"] == CORES and same and all("walkers" in rank for rank in ranks), name, many)
    ok(many.stdout.splitlines()[:-1] == one.stdout.splitlines()[:-1], "with the same output", many)

for name, launcher in ("is missing", "no-such-mpirun"), ("fails", "false"):
    alone = on(CORES, GAS, {"FUNCENTRIC_MPIRUN": launcher})
    ok(
        alone.stdout.splitlines()[:-1] == one.stdout.splitlines()[:-1]
        and (summary(one, "dmc")["ranks"] == summary(alone, "dmc")["ranks"] == 1)
        and ("fewer cores" in alone.stderr or summary(alone, "dmc")["workers"] == CORES),
        f"where mpirun {name}, a command goes on and says so",
        alone,
    )
done_testing()
