"""Means, quantiles, R-hat and effective sample sizes against R's posterior package."""

import math
import random
import shutil
from array import array
from pathlib import Path

import harness

generator = random.Random(1)


def autoregression(chains, draws, memory):
    result = []
    for _ in range(chains):
        value, chain = generator.gauss(0, 1), []
        for _ in range(draws):
            value = memory * value + math.sqrt(1 - memory**2) * generator.gauss(0, 1)
            chain.append(value)
        result.append(chain)
    return result


def changed(chains, change):
    return [[change(number, value) for value in chain] for number, chain in enumerate(chains)]


CASES = {
    "independent draws": autoregression(4, 1000, 0),
    "correlated draws": autoregression(4, 1000, 0.9),
    "a chain that needs hundreds of lags": autoregression(2, 4000, 0.997),
    "antithetic draws": autoregression(4, 500, -0.4),
    "strongly antithetic draws": autoregression(4, 500, -0.95),
    "one chain": autoregression(1, 300, 0.5),
    "odd lengths": autoregression(3, 333, 0.7),
    "chains in different places": changed(autoregression(4, 600, 0.3), lambda n, x: x + n),
    "chains of different widths": changed(autoregression(4, 400, 0.3), lambda n, x: x * (1 + n)),
    "heavy tails": changed(autoregression(4, 400, 0.6), lambda n, x: 1 / x),
    "many ties": changed(autoregression(4, 401, 0.6), lambda n, x: round(x)),
    "a constant": [[2.5] * 20] * 2,
    **{f"{draws} draws a chain": autoregression(3, draws, 0.2) for draws in (4, 5, 6, 11, 12, 16)},
}


def table(result):
    return [[float(word) for word in line.split()] for line in result.stdout.splitlines()]


def agree(ours, theirs):
    return math.isclose(ours, theirs, rel_tol=1e-8) or (math.isnan(ours) and math.isnan(theirs))


draws_file = harness.scratch() / "draws.txt"
with open(draws_file, "w") as file:
    for chains in CASES.values():
        print(len(chains), len(chains[0]), *array("f", sum(chains, [])), file=file)

script = Path(__file__).with_suffix(".R")
peer = harness.run(["Rscript", script, draws_file]) if shutil.which("Rscript") else None
if not peer or peer.returncode == 77:
    harness.skip("diagnostics", "R's posterior package is not installed")
else:
    found = harness.run([harness.BUILD / "tests/apps/idealpoint/model/summarise", draws_file])
    for name, ours, theirs in zip(CASES, table(found), table(peer), strict=True):
        harness.ok(len(ours) == 7 and all(map(agree, ours, theirs)), name, f"{ours}\n{theirs}")
harness.done_testing()
