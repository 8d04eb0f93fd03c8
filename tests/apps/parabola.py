"""`funcentric parabola`, against exact arithmetic."""

import math

import harness
from harness import ok
from running import rows, same_on_all_layouts, succeeds, summary


def exact_pairs(m, n, length):
    """The inequality times (m - 1)(n - 1)^2, which leaves only whole numbers."""
    p, q = m - 1, n - 1
    grid = range(-p, p + 1, 2)
    points = [length * i for i in reversed(range(n))]
    return [
        (a / p, b / p)
        for a in grid
        for b in grid
        if any(a * x * x + b * x * q + 5 * p * q * q < 0 for x in points)
    ]


def check_pairs(out, expected):
    found = [(float(row["a"]), float(row["b"])) for row in rows(out / "pairs.csv")]
    ok(
        summary(out)["count"] == len(found) == len(expected)
        and all(distance < 1e-15 for distance in map(math.dist, found, expected)),
        f"pairs.csv holds the {len(expected)} exact pairs, in order",
        f"{len(found)} pairs: {found[:5]}",
    )


out = same_on_all_layouts(["parabola"], ["pairs.csv"])
ok(summary(out)["count"] == 4750, "the paper's problem has 4750 pairs", summary(out))
check_pairs(out, exact_pairs(100, 50, 10))

for m, n, length in [(13, 7, 31), (5, 5, 1)]:
    out = harness.scratch()
    result = succeeds(
        f"m = {m}, n = {n}, length = {length}",
        *["parabola", "--m", m, "--n", n, "--length", length, "--out", out, "--quiet"],
    )
    pairs = exact_pairs(m, n, length)
    check_pairs(out, pairs)
    ok(result.stdout.startswith(f"{len(pairs)} of {m * m} pairs"), "it says so", result.stdout)
harness.done_testing()
