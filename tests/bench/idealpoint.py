"""Ideal points beside R's pscl and NumPyro's NUTS, and at the sizes of the paper's parliaments.

The arguments `iteration`, `mixing` and `sizes` choose parts. NUMPYRO_PYTHON may name a Python
that has NumPyro.
"""

import csv
import json
import os
import shutil
import sys
from pathlib import Path

import harness
from measure import conclude, medians, numbers, report

PSCL = ["Rscript", Path(__file__).with_suffix(".R")]
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
NUTS = [
    os.environ.get("NUMPYRO_PYTHON", sys.executable),
    Path(__file__).with_name("idealpoint_nuts.py"),
]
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
        "--wide",
        "--workers=1",
        "--chains=1",
        f"--iterations={iterations}",
        f"--thin={iterations // 10}",
    )
    return fit(data, *options, env={"FUNCENTRIC_KERNEL": kernel})["compute_seconds"] / iterations


def parliament(lines):
    return [[{"1": 1, "2": 0}.get(cell) for cell in row[5:]] for row in list(csv.reader(lines))[1:]]


def senate(lines):
    return [
        [int(code < "4") if "1" <= code <= "6" else None for code in line[36:]] for line in lines
    ]


def court(lines):
    """Repeats that differ become missing."""
    cells = {}
    for row in csv.DictReader(lines):
        choice = {"2": 1, "1": 0}.get(row["direction"])
        own = cells.setdefault(row["justiceID"], {})
        own[row["caseID"]] = choice if own.get(row["caseID"], choice) == choice else None
    cases = sorted({case for own in cells.values() for case in own})
    return [[own.get(case) for case in cases] for own in cells.values()]


def table_for_all(name, parse):
    """The divided votes as 1, 0 and NA, and the number of members; None without data or pscl."""
    source = harness.outside_data(f"data/rollcall/{name}")
    if not source or not shutil.which("Rscript") or harness.run(PSCL).returncode == 77:
        print(f"{name}: needs FUNCENTRIC_TEST_DATA, r-cran-pscl and r-cran-posterior")
        return None, 0
    rows = parse(source.read_text(encoding="latin-1").splitlines())
    votes = [vote for vote in zip(*rows, strict=True) if 0 in vote and 1 in vote]
    rows = [row for row in zip(*votes, strict=True) if set(row) != {None}]
    path = harness.scratch() / "choices.csv"
    path.write_text("".join(",".join(map(str, row)).replace("None", "NA") + "\n" for row in rows))
    return path, len(rows)


def run_peer(program, data, iterations, chains):
    draws = data.with_name("draws")
    command = [*program, data, iterations, chains, draws]
    return numbers(command, env=ONE_THREAD)[0], draws


def one_iteration():
    data, _ = table_for_all("rcv_ep1.txt", parliament)
    if not data:
        return
    print("One Gibbs iteration on one core, on rcv_ep1.txt")
    jobs = {
        "pscl": lambda: run_peer(PSCL, data, 100, 1)[0] / 100,
        "funcentric": lambda: seconds_per_iteration(data, 1000),
        "funcentric, portable kernel": lambda: seconds_per_iteration(data, 240, "portable"),
    }
    cost = medians(jobs, 3)
    for name, seconds in cost.items():
        report(name, seconds * 1e3, "ms")
    report("iterations a second, over pscl's", cost["pscl"] / cost["funcentric"], at_least=40)


def mixing_on(name, parse, lengths):
    data, members = table_for_all(name, parse)
    if not data:
        return
    print(f"Two chains on two cores, on {name}")
    options = f"--iterations={lengths['funcentric']}", "--burnin=1000", "--thin=2"
    ours = fit(data, "--wide", "--workers=2", "--chains=2", "--no-pictures", *options)
    found = {"funcentric": (ours["seconds"], ours["min_ess"], ours["median_ess"])}
    peers = {"pscl": PSCL, "NumPyro": NUTS}
    if harness.run([NUTS[0], "-c", "import numpyro"]).returncode:
        print("  NumPyro is not installed")
        del peers["NumPyro"]
    for peer, program in peers.items():
        seconds, draws = run_peer(program, data, lengths[peer], 2)
        found[peer] = seconds, *numbers([*PSCL, draws, members, 2])
    for who, (seconds, least, middle) in found.items():
        report(f"{who}: {lengths[who]} iterations", seconds, "s")
        # Below this, the estimate of the size is itself unreliable.
        report("  least effective sample size", least, at_least=100)
        report("  median", middle)
        report("  least a second", least / seconds)


def mixing():
    mixing_on(
        "justices20102014.csv", court, {"funcentric": 21000, "pscl": 300000, "NumPyro": 10500}
    )
    mixing_on("sen109kh.ord", senate, {"funcentric": 11000, "pscl": 48000, "NumPyro": 1500})


def paper_sizes():
    print("One chain that keeps 1000 draws, on simulated parliaments")
    for members, votes in SIZES:
        size = f"{members}x{votes}"
        options = "--workers=1", "--chains=1", "--iterations=1000", "--burnin=0"
        found = fit(f"--simulate={size}", *options)
        report(f"{size}: one iteration", found["compute_seconds"], "ms")
        report(f"{size}: peak memory of the process", found["megabytes"], "MB", at_most=200)


for name, part in {"iteration": one_iteration, "mixing": mixing, "sizes": paper_sizes}.items():
    if name in sys.argv[1:] or len(sys.argv) == 1:
        part()
conclude()
