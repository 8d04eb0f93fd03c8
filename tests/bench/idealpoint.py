"""Ideal points beside R's pscl, and at the sizes of the paper's five parliaments.

The arguments `peer` and `sizes` choose one part.
"""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from statistics import fmean

import harness
from measure import conclude, report

PSCL = ["Rscript", Path(__file__).with_suffix(".R")]
PSCL_CHAIN = 360  # a short chain overstates its effective size, which favours pscl
PSCL_TURN = 3  # seconds
SIZES = [(548, 810), (637, 1853), (597, 2475), (721, 3603), (696, 5639)]


def fit(*arguments, env=None):
    """The run's summary, with its peak memory in MB. Its compute_seconds include the start values,
    the alignment and the diagnostics."""
    out = harness.scratch()
    command = [harness.FUNCENTRIC, "idealpoint", *arguments, "--quiet", f"--out={out}"]
    process = harness.start(command, env=env)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed:\n{process.stderr.read()}")
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    shutil.rmtree(out)
    return {**summary, "megabytes": usage.ru_maxrss * 1024 / 1e6}


def seconds_per_iteration(data, iterations, kernel=""):
    """Few draws are kept, since pscl's time has no diagnostics in it."""
    options = (
        "--workers=1",
        "--chains=1",
        f"--iterations={iterations}",
        f"--thin={iterations // 10}",
    )
    return fit(data, *options, env={"FUNCENTRIC_KERNEL": kernel})["compute_seconds"] / iterations


def take_turns(data):
    """Suspends one chain of pscl's every few seconds to time ours, so that both meet the same load.
    Returns the seconds of an iteration for each, and pscl's median effective sample size."""
    fastest, portable = [], []
    with subprocess.Popen(
        [*PSCL, data, str(PSCL_CHAIN)], stdout=subprocess.PIPE, text=True
    ) as pscl:
        pscl.stdout.readline()  # its start-up is over
        while pscl.poll() is None:
            pscl.send_signal(signal.SIGSTOP)
            try:
                fastest.append(seconds_per_iteration(data, 1200))
                portable.append(seconds_per_iteration(data, 120, "portable"))
            finally:
                pscl.send_signal(signal.SIGCONT)
            with contextlib.suppress(subprocess.TimeoutExpired):
                pscl.wait(PSCL_TURN)
        if pscl.returncode:
            sys.exit("pscl failed")
        seconds, ess = map(float, pscl.stdout.read().split())
    ours = {"funcentric": fmean(fastest), "funcentric, portable kernel": fmean(portable)}
    return {"pscl": seconds, **ours}, ess


def beside_pscl():
    data = harness.outside_data("data/rollcall/rcv_ep1.txt")
    if not data or not shutil.which("Rscript") or harness.run(PSCL).returncode == 77:
        print("Ideal points beside pscl: needs FUNCENTRIC_TEST_DATA, r-cran-pscl, r-cran-posterior")
        return
    print("Ideal points on rcv_ep1.txt")
    cost, their_ess = take_turns(data)
    for name, seconds in cost.items():
        report(f"one iteration on one core, {name}", seconds * 1e3, "ms")
    report("iterations a second, over pscl's", cost["pscl"] / cost["funcentric"], at_least=40)

    ours = fit(data, "--workers=2")
    our_rate = ours["median_ess"] / ours["compute_seconds"]
    their_rate = their_ess / (PSCL_CHAIN * cost["pscl"])
    report("the default run on two cores", ours["compute_seconds"], "s")
    report("its largest R-hat of an ideal point", ours["max_rhat"])
    report("its smallest effective sample size", ours["min_ess"])
    report("median effective draws a second, funcentric", our_rate)
    report("median effective draws a second, pscl", their_rate)
    report("median effective draws a second, over pscl's", our_rate / their_rate, at_least=100)


def paper_sizes():
    print("One chain that keeps 1000 draws, on simulated parliaments")
    for members, votes in SIZES:
        size = f"{members}x{votes}"
        options = "--workers=1", "--chains=1", "--iterations=1000", "--burnin=0"
        found = fit(f"--simulate={size}", *options)
        report(f"{size}: one iteration", found["compute_seconds"], "ms")
        report(f"{size}: peak memory of the process", found["megabytes"], "MB", at_most=200)


for name, part in {"peer": beside_pscl, "sizes": paper_sizes}.items():
    if name in sys.argv[1:] or len(sys.argv) == 1:
        part()
conclude()
