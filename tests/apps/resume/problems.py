"""A small problem for each command, and ways to watch a run and compare its results."""

import contextlib
import sys
import time

import harness

sys.path.append(str(harness.SOURCE / "tests/apps"))
from running import rows, shown, summary

INPUTS = harness.scratch()
(INPUTS / "gauges.csv").write_text("name,x,y\nnear,1000,500\nfar,-15000,9000\n")
(INPUTS / "case.txt.in").write_text("copy={x}\nrandom={seed}\n")
# Every seventh case fails, so failures must be remembered too.
CASE = 'sleep 0.02; cat case.txt; exit $(("$1" % 7 == 0))'
OFTEN = "--checkpoint-every=0.01"
# What differs between equal runs.
CIRCUMSTANCES = {"options", "ranks", "workers", "seconds", "compute_seconds", "migrations"}
CIRCUMSTANCES |= {"tasks_cpu", "resumed", "resumed_iterations"}


def problem(command, length):
    """The words for a problem that takes about `length` tenths of a second."""
    return {
        "sweep": [
            f"--param=x=1:{5 * length}:{5 * length}",
            f"--template={INPUTS}/case.txt.in",
            *["--", "sh", "-c", CASE, "sh", "{x}"],
        ],
        "idealpoint": ["--simulate=40x60", "--chains=3", f"--iterations={1500 * length}"],
        "dmc": [
            *["--particles=3", "--scattering-length=0.2", "--walkers=240", "--blocks=6"],
            *["--timestep=0.04,0.02", "--tuning=60", "--warmup=50", f"--steps={500 * length}"],
        ],
        "boussinesq": [
            *["--case=hump", "--grid=48x40", "--subdomains=3x2", f"--steps={101 * length}"],
            f"--gauges={INPUTS}/gauges.csv",
        ],
        "parabola": [f"--m={10 * length}", "--n=100000"],
    }[command]


def start(command, words, out, *options, ranks=0, **settings):
    # A killed mpirun leaves its files behind.
    folders = ["OMPI_MCA_orte_tmpdir_base", "OMPI_MCA_btl_vader_backing_directory"]
    env = {**dict.fromkeys(folders, str(INPUTS)), **settings.pop("env", {})}
    line = [harness.FUNCENTRIC, command, f"--out={out}", "--workers=1", *options, *words]
    return harness.start(line, ranks, env, **settings)


def run(*arguments, **settings):
    return harness.finish(start(*arguments, **settings))


def results(out):
    """All that must not depend on stops and kills, or None if the run has not finished."""
    if not (out / "summary.json").exists():
        return None
    found = {key: value for key, value in summary(out).items() if key not in CIRCUMSTANCES}
    for name in set(found["files"]) - {"attempts.csv"}:
        found[name] = (out / name).read_bytes()
    if "results.csv" in found:
        found["results.csv"] = [{**row, "seconds": ""} for row in rows(out / "results.csv")]
    return found


def unbroken(command, words):
    out = harness.scratch()
    result = run(command, words, out, "--no-checkpoint")
    assert results(out), shown(result)
    return results(out)


def differences(out, expected):
    found = results(out) or {}
    return [key for key in expected if found.get(key) != expected[key]]


def wait_until(condition, process):
    while process.poll() is None and not condition():
        time.sleep(0.002)


def beginning(out):
    """A condition that holds once a run that is started after this call is about to compute."""

    def stamp():
        with contextlib.suppress(FileNotFoundError):
            return (out / "checkpoint/run.json").stat().st_mtime_ns

    before = stamp()
    return lambda: stamp() != before
