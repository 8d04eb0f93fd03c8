"""What a run of `funcentric idealpoint` decides and reports: its length, groups, signs and fit."""

import math
import random
from statistics import NormalDist

from harness import done_testing, funcentric, ok, scratch
from running import refuses, rows, same_on_all_layouts, shown, succeeds, summary

CHANCE = random.Random(1)


def fit(name, *words):
    out = scratch()
    return out, succeeds(name, "idealpoint", *words, "--out", out)


def write(choices):
    path = scratch() / "calls.csv"
    header = ",".join(["name", *(f"V{vote + 1}" for vote in range(len(choices[0])))])
    path.write_text(
        "\n".join([header, *(f"M{i},{','.join(row)}" for i, row in enumerate(choices))])
    )
    return path


def voting(points, votes):
    """Choices from the model, as a list for each member."""
    bills = [[CHANCE.gauss(0, size) for size in (2.5, 1.5, 1)] for _ in range(votes)]
    return [
        ["NY"[b * x + c * y - a + CHANCE.gauss(0, 1) > 0] for b, c, a in bills] for x, y in points
    ]


def test_open_length():
    # So few draws are kept that the first stretch cannot hold 100 effective ones.
    words = ["idealpoint", "--simulate=12x20", "--chains=3", "--thin=200"]
    tables = ["members.csv", "votes.csv"]
    first = same_on_all_layouts(words, tables)
    found = summary(first)
    length = found["iterations"]
    ok(
        length > 6000 and found["max_rhat"] <= 1.02 and found["mixed"],
        "it goes on until mixed",
        found,
    )
    stated, _ = fit("that length, stated", *words[1:], "--burnin=1000", f"--iterations={length}")
    unsaved, _ = fit("with no checkpoint", *words[1:], "--no-checkpoint")
    stopped, stops = scratch(), 0
    while (
        stops < 60
        and funcentric(
            *words, "--out", stopped, "--resume", f"--max-time={0.05 * (stops + 1)}"
        ).returncode
        == 75
    ):
        stops += 1
    ok(stops > 0, "a run is stopped along the way")
    for name, out in {
        "a stated length": stated,
        "no checkpoint": unsaved,
        "stops": stopped,
    }.items():
        ok(
            all(rows(out / table) == rows(first / table) for table in tables),
            f"{name}: same results",
        )
    out, result = fit("a run that cannot mix", "--simulate=4x4", "--chains=1", "--thin=1250")
    ok(
        summary(out)["iterations"] == 81000 and "have not mixed" in result.stderr,
        "it ends at the cap, and warns",
        shown(result),
    )


def test_groups():
    lower, upper = (voting([(CHANCE.gauss(0, 1), 0) for _ in range(size)], 40) for size in (24, 12))
    path = write([row + [""] * 40 for row in lower] + [[""] * 40 + row for row in upper])
    for seed in 1, 2:
        out, result = fit("two chambers", path, "--quiet", f"--seed={seed}")
        groups = [row["linked_group"] for row in rows(out / "members.csv")]
        ok(
            '--group 2 (12 members, the first "M24")' in result.stderr
            and groups == ["1"] * 24 + ["2"] * 12
            and summary(out)["max_rhat"] <= 1.02,
            "they are warned of, and no chain mirrors one",
            shown(result),
        )
    chosen, result = fit("--group 2", path, "--group=2", "--iterations=600")
    alone, _ = fit("that chamber's own file", write(upper), "--iterations=600")
    means = [[row["dim1_mean"] for row in rows(out / "members.csv")] for out in (chosen, alone)]
    ok(means[0] == means[1] and "share no" not in result.stderr, "they agree", means)
    refuses(["idealpoint", path, "--group=3"], "only 2 groups")


def test_fit(dims):
    points = [
        (2, 0),
        (0, 2),
        (-2, 0),
        *((CHANCE.gauss(0, 1), CHANCE.gauss(0, 1)) for _ in range(27)),
    ]
    choices = voting(points, 80)
    path = write(choices)
    out, _ = fit(f"{dims}-D", path, f"--dims={dims}", "--iterations=900")
    members, votes = rows(out / "members.csv"), rows(out / "votes.csv")
    numbers = range(1, dims + 1)

    def predictor(vote, point):
        return sum(float(vote[f"beta{n}_mean"]) * point[n - 1] for n in numbers) - float(
            vote["alpha_mean"]
        )

    cells = []
    for i, member in enumerate(members):
        for j, vote in enumerate(votes):
            is_yea = choices[i][int(vote["id"][1:]) - 1] == "Y"
            mean = predictor(vote, [float(member[f"dim{n}_mean"]) for n in numbers])
            has_lost = is_yea != (int(vote["yeas"]) > int(vote["nays"]))
            cells.append((i, j, NormalDist().cdf(mean if is_yea else -mean), has_lost))

    def agrees(row, reduction, own):
        errors, minority = sum(cell[2] < 0.5 for cell in own), sum(cell[3] for cell in own)
        expected = {
            "correct": 1 - errors / len(own),
            reduction: 1 - errors / minority,
            "gmp": math.exp(sum(math.log(cell[2]) for cell in own) / len(own)),
        }
        return all(abs(float(row[key]) - value) < 1e-5 for key, value in expected.items())

    ok(agrees(summary(out), "apre", cells), "the overall fit", summary(out))
    ok(
        all(agrees(row, "apre", [c for c in cells if c[0] == i]) for i, row in enumerate(members)),
        "each member's",
    )
    ok(
        all(agrees(row, "pre", [c for c in cells if c[1] == j]) for j, row in enumerate(votes)),
        "each vote's",
    )
    for vote in votes:
        vote["cut"] = [float(vote[f"cut{n}"]) for n in numbers]
        if dims == 2:
            angle = math.radians(float(vote["cut_angle"]))
            vote["cut"] = [vote["cut"][0] + math.cos(angle), vote["cut"][1] + math.sin(angle)]
    ok(
        max(abs(predictor(vote, vote["cut"])) for vote in votes) < 1e-4,
        "on a cut, yea and nay are even",
    )
    return path


def test_anchors(path):
    for given, signs in ("M0;M1", (1, 1)), ("M2,M1", (-1, 1)):
        out, result = fit(
            f"--positive {given}", path, "--dims=2", "--iterations=900", "--positive", given
        )
        first, second = rows(out / "members.csv")[:2]
        found = float(first["dim1_mean"]) * signs[0], float(second["dim2_mean"]) * signs[1]
        ok(min(found) > 1 and "--positive" not in result.stderr, "each sets a sign", found)
    far = [row for row in rows(out / "members.csv") if abs(float(row["dim1_mean"])) > 0.8]
    name = min(far, key=lambda row: abs(float(row["dim2_mean"])))["name"]
    _, result = fit("one anchor", path, "--dims=2", "--iterations=900", "--positive", name)
    ok(
        "sign of dimension 2" in result.stderr and "dimension 1" not in result.stderr,
        "it cannot settle the second",
        shown(result),
    )
    refuses(["idealpoint", path, "--dims=3", "--positive=M0;M1"], "each of the 3")


test_open_length()
test_groups()
test_fit(1)
test_anchors(test_fit(2))
done_testing()
