"""`funcentric idealpoint`: its options, files and messages."""

import math
import statistics

import harness
from harness import ok, scratch, skip
from running import refuses, rows, same_on_all_layouts, shown, succeeds, summary

SHORT = ["--iterations", 300, "--chains", 2]
ESTIMATES = ["mean", "sd", "q025", "q975", "rhat", "ess"]

# V1 is unanimous, so Member G has no choice that counts. V2 has a minority of one.
TABLE = """\
id,name,votes,V1,V2,V3,V4,V5,V6
11,Member A,few,Y,N,Y,Y,Y,N
12,"Member B, Jr.",few,Y,Y,Y,Y,N,N
13,=1+1,many,Y,Y,Y,N,Y,N
14,Member D,many,Y,Y,N,N,N,Y
15,Member D,many,Y,Y,N,N,N,Y
16,Member F,few,Y,Y,,,,Y
17,Member G,few,Y,,,,,
"""
table = scratch() / "calls.csv"
table.write_text(TABLE)


def fit(name, *words, **options):
    out = scratch()
    return out, succeeds(name, "idealpoint", *words, "--out", out, **options)


def column(path, name):
    return [float(row[name]) for row in rows(path)]


def counts(out):
    return tuple(summary(out)[key] for key in ("members", "votes", "observed"))


def test_dropping():
    out, result = fit("a small table", table, *SHORT)
    ok(counts(out) == (6, 5, 27), "the unanimous vote and the empty member go", counts(out))
    ok("Dropped 1 vote" in result.stdout and "Dropped 1 member" in result.stdout, "it says so")
    members, votes = rows(out / "members.csv"), rows(out / "votes.csv")
    ranks = ["rank_median", "rank_q025", "rank_q975"]
    ok(
        list(members[0])
        == ["id", "name", "input_votes", "votes"]
        + [f"dim1_{c}" for c in ESTIMATES + ranks]
        + ["correct", "apre", "gmp"],
        "the columns of members.csv, with a clash renamed",
        members[0],
    )
    found = [tuple(row.values())[:4] for row in members]
    ok(
        found[1:3] == [("12", "Member B, Jr.", "few", "5"), ("13", "'=1+1", "many", "5")]
        and found[5] == ("16", "Member F", "few", "2"),
        "labels are quoted, guarded and beside their counts",
        found,
    )
    found = " ".join(f"{row['name']}:{row['yeas']}-{row['nays']}" for row in votes)
    ok(found == "V2:5-1 V3:3-2 V4:2-3 V5:2-3 V6:3-3", "the tallies of votes.csv", found)

    out, result = fit("--lop, --min-votes", table, *SHORT, "--lop=1", "--min-votes=2", "--quiet")
    ok(counts(out) == (5, 4, 20), "members are counted after votes are dropped", counts(out))
    ok("Dropped" not in result.stdout and "Member A" in result.stdout, "--quiet keeps results")
    out, _ = fit("--min-votes 0", table, *SHORT, "--min-votes", 0)
    ok(counts(out) == (7, 5, 27), "it keeps everybody", counts(out))


def test_positive():
    for who, sign in [("11", 1), ("14", -1), ("member a", 1)]:
        out, _ = fit(f"--positive {who}", table, *SHORT, "--positive", who)
        means = column(out / "members.csv", "dim1_mean")
        beta = column(out / "votes.csv", "beta1_mean")[1]
        ok(
            means[0] * sign > 0 > means[3] * sign and beta * sign > 0,
            "it sets the sign of members and votes",
            (means, beta),
        )


def test_refusals():
    for words, message in [
        ([], "needs a FILE"),
        ([table, table], "unexpected argument"),
        ([table, "--simulate", "9x9"], "not both"),
        (["--simulate", "9x9", "--transpose"], "--transpose says how to read a FILE"),
        (["--simulate", "9"], "--simulate needs two whole numbers joined by x"),
        (["--simulate", "1000000x100000000"], "GB of memory"),
        ([table, "--iterations", "1e9", "--thin", 1, "--chains", 9999], "raise --thin"),
        (["--simulate", "500x5000", "--iterations", "1e8", "--thin", 1], "GB of memory"),
        ([table, "--dims", 5], "--dims needs a whole number from 1 to 4"),
        ([table, "--iterations", 100, "--burnin", 100], "--burnin"),
        ([table, "--lop", 3], "no vote is left"),
        ([table, "--min-votes", 6], "lower --min-votes"),
        ([table, "--positive", "Nobody"], "Nobody"),
        ([table, "--positive", "Member G"], "Member G (id 17) was dropped"),
        ([table, "--positive", "Member D"], "--positive: "),
    ]:
        refuses(["idealpoint", *words], message, timeout=20)


def test_layouts():
    words = ["idealpoint", "--simulate", "41x70", "--dims", 2, "--iterations", 200, "--chains", 5]
    names = ["members.csv", "votes.csv", "truth.csv", "truth_votes.csv", "draws.nc"]
    first = same_on_all_layouts(words, names)
    check_draws(first, chains=5, dims=2)


def check_draws(out, chains, dims):
    try:
        import xarray
    except ImportError:
        skip("draws.nc", "no xarray")
        return
    with xarray.open_dataset(out / "draws.nc", group="posterior") as draws:
        members, votes = rows(out / "members.csv"), rows(out / "votes.csv")
        ok(
            draws.x.dims == ("chain", "draw", "member", "dimension")
            and draws.x.shape == (chains, summary(out)["draws_per_chain"], len(members), dims)
            and list(draws.member.values) == [row["id"] for row in members]
            and list(draws.vote.values) == [row["id"] for row in votes],
            "draws.nc has ArviZ's layout and the tables' ids",
            draws,
        )
        parts = [(draws.alpha, "votes.csv", "alpha")]
        for dim in range(1, dims + 1):
            parts.append((draws.x.sel(dimension=dim), "members.csv", f"dim{dim}"))
            parts.append((draws.beta.sel(dimension=dim), "votes.csv", f"beta{dim}"))
        for values, file, name in parts:
            means = values.astype(float).mean(("chain", "draw")).values
            error = abs(means - column(out / file, f"{name}_mean")).max()
            ok(error < 1e-5, f"the draws average to {name}_mean", error)


def test_simulation():
    out, result = fit("the default run length", "--simulate", "60x150")
    found = summary(out)
    settled = [found["options"][key] for key in ("iterations", "burnin", "thin", "simulate")]
    ok(settled == [6000, 1000, 5, [60, 150]], "the summary has the resolved options", settled)
    ok(found["mixed"] and "have not mixed" not in result.stderr, "it mixes", shown(result))
    rhat = max(column(out / "members.csv", "dim1_rhat"))
    ok(math.isclose(found["max_rhat"], rhat, rel_tol=1e-6), "max_rhat is the table's", rhat)
    check_draws(out, chains=4, dims=1)

    # With 135 choices each, an ideal point's error is about 0.15 against a spread of 1.
    truth = column(out / "truth.csv", "dim1")
    agreement = statistics.correlation(truth, column(out / "members.csv", "dim1_mean"))
    ok(agreement > 0.95, "truth.csv matches the members' estimates", agreement)
    for name in ("alpha", "beta1"):
        agreement = statistics.correlation(
            column(out / "truth_votes.csv", name), column(out / "votes.csv", f"{name}_mean")
        )
        ok(agreement > 0.8, f"truth_votes.csv matches the estimates of {name}", agreement)
    low, high = (column(out / "members.csv", name) for name in ("dim1_q025", "dim1_q975"))
    covered = sum(low[i] <= x <= high[i] for i, x in enumerate(truth))
    ok(math.isclose(found["coverage"], covered / 60), "the coverage is the tables'", covered)

    few = ["--simulate", "60x150", "--iterations", 10, "--quiet"]
    out, result = fit("a run that is too short", *few)
    ok(
        result.stderr.count("have not mixed") == 1 and not summary(out)["mixed"],
        "it warns, even with --quiet",
        shown(result),
    )
    other, _ = fit("another seed", *few, "--seed", 2)
    ok(rows(out / "truth.csv") != rows(other / "truth.csv"), "it gives another legislature")


def test_real_files():
    for name, expected in [
        ("rcv_ep1.txt", (539, 836, 156722)),
        ("sen109kh.ord", (102, 544, 53198)),
    ]:
        path = harness.outside_data(f"data/rollcall/{name}")
        if not path:
            skip(name, "no FUNCENTRIC_TEST_DATA")
            continue
        out, _ = fit(f"{name} on 2 ranks", path, "--iterations", 40, ranks=2)
        ok(counts(out) == expected, f"it keeps what pscl keeps: {expected}", counts(out))


test_dropping()
test_positive()
test_refusals()
test_layouts()
test_simulation()
test_real_files()
harness.done_testing()
