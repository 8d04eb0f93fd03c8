"""Ideal points beside R's pscl, and at the sizes of the paper's five parliaments.

The arguments `peer` and `sizes` choose one part.
"""

import json
import os
import shutil
import sys
from pathlib import Path

import harness
from measure import conclude, medians, numbers, report

PSCL = ["Rscript", Path(__file__).with_suffix(".R")]
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
LONG_CHAIN = 12000  # gives pscl a median effective size in the hundreds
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


def pscl(data, iterations):
    """The elapsed seconds of one chain, and its median effective sample size."""
    return numbers([*PSCL, data, iterations], env=ONE_THREAD)


def beside_pscl():
    large, small = (
        harness.outside_data(f"data/rollcall/{name}") for name in ("rcv_ep1.txt", "sen109kh.ord")
    )
    if not large or not shutil.which("Rscript") or harness.run(PSCL).returncode == 77:
        print("Ideal points beside pscl: needs FUNCENTRIC_TEST_DATA, r-cran-pscl, r-cran-posterior")
        return
    print("One iteration on one core, on rcv_ep1.txt")
    jobs = {
        "pscl": lambda: pscl(large, 100)[0] / 100,
        "funcentric": lambda: seconds_per_iteration(large, 1200),
        "funcentric, portable kernel": lambda: seconds_per_iteration(large, 240, "portable"),
    }
    cost = medians(jobs, 3)
    for name, seconds in cost.items():
        report(name, seconds * 1e3, "ms")
    report("iterations a second, over pscl's", cost["pscl"] / cost["funcentric"], at_least=40)

    print(f"One chain of {LONG_CHAIN} iterations on one core, on sen109kh.ord")
    their_seconds, their_ess = pscl(small, LONG_CHAIN)
    options = f"--iterations={LONG_CHAIN}", f"--burnin={LONG_CHAIN // 6}", "--thin=1"
    ours = fit(small, "--workers=1", "--chains=1", *options)
    chains = {
        "pscl": (their_seconds, their_ess),
        "funcentric": (ours["seconds"], ours["median_ess"]),
    }
    for name, (seconds, ess) in chains.items():
        report(f"{name}: elapsed", seconds, "s")
        report(f"{name}: median effective sample size", ess)
    gain = ours["median_ess"] / ours["seconds"] / (their_ess / their_seconds)
    report("median effective draws a second, over pscl's", gain)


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
