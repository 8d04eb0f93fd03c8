"""The command's answers against pscl's, and against the truth of simulated legislatures."""

import csv
import json
from statistics import correlation, fmean, median

import harness


def rows(path):
    with open(path, newline="", encoding="utf-8") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def column(table, ids, name):
    return [float(table[key][name]) for key in ids]


def fit(*arguments, env=None):
    out = harness.scratch()
    result = harness.funcentric("idealpoint", *arguments, f"--out={out}", env=env)
    if result.returncode:
        harness.ok(False, f"idealpoint {arguments}", result.stderr)
        harness.done_testing()
    return out


def against_pscl(name, size, iterations, kernel=""):
    data = harness.outside_data(f"data/rollcall/{name}")
    answers = harness.outside_data(f"reference/{name.split('.')[0]}.pscl.csv")
    label = f"{name}, {kernel or 'default'} kernel"
    if not data or not answers:
        harness.skip(label, "FUNCENTRIC_TEST_DATA does not lead to the file and its reference")
        return
    out = fit(data, "--chains=2", f"--iterations={iterations}", env={"FUNCENTRIC_KERNEL": kernel})
    summary = json.loads((out / "summary.json").read_text(encoding="utf-8"))
    found = summary["members"], summary["votes"], summary["observed"]
    harness.ok(found == size, f"{label}: the same members, votes and choices as pscl", found)
    ours, theirs = rows(out / "members.csv"), rows(answers)
    ids = [key for key, row in theirs.items() if int(row["votes"]) >= 25]
    agreement = abs(correlation(column(ours, ids, "dim1_mean"), column(theirs, ids, "mean")))
    harness.ok(agreement >= 0.999, f"{label}: the means correlate at {agreement:.5f}")
    ratio = median(float(ours[key]["dim1_sd"]) / float(theirs[key]["sd"]) for key in ids)
    harness.ok(abs(ratio - 1) <= 0.1, f"{label}: the median ratio of deviations is {ratio:.3f}")


def coverage(dims, seeds):
    """About 1200 intervals give a binomial error of 0.6 %. Those of one legislature are correlated,
    so the bound is four times that."""
    covered, agreements = [], []
    for seed in seeds:
        out = fit(
            "--simulate=150x200",
            f"--dims={dims}",
            f"--seed={seed}",
            "--chains=2",
            "--iterations=1200",
        )
        ours, truth = rows(out / "members.csv"), rows(out / "truth.csv")
        for dim in (f"dim{number + 1}" for number in range(dims)):
            low, high = column(ours, ours, f"{dim}_q025"), column(ours, ours, f"{dim}_q975")
            true = column(truth, ours, dim)
            covered += [a <= x <= b for a, x, b in zip(low, true, high, strict=True)]
            agreements.append(correlation(true, column(ours, ours, f"{dim}_mean")))
    share = fmean(covered)
    harness.ok(
        abs(share - 0.95) <= 0.025, f"{dims}-D: {share:.1%} of the 95 % intervals cover the truth"
    )
    harness.ok(
        min(agreements) > 0.98, f"{dims}-D: means and truth correlate at {min(agreements):.3f}"
    )


against_pscl("rcv_ep1.txt", (539, 836, 156722), 1500)
against_pscl("sen109kh.ord", (102, 544, 53198), 1800)
against_pscl("sen109kh.ord", (102, 544, 53198), 1200, "portable")
coverage(1, range(1, 9))
coverage(2, range(1, 5))
harness.done_testing()
