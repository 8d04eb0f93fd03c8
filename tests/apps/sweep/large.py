"""A study of 100,000 cases: its memory, and what status says of it."""

import os

import harness
from harness import FUNCENTRIC, done_testing, ok


def peak_megabytes(cases, out):
    words = [f"--param=x=1:{cases}:{cases}", f"--out={out}", "--quiet", "--pack-outputs"]
    process = harness.start([FUNCENTRIC, "sweep", *words, "--", "echo", "y={x}"])
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, process.stderr.read()
    return usage.ru_maxrss / 1024


out = harness.scratch()
small, large = peak_megabytes(5000, harness.scratch()), peak_megabytes(100000, out)
# Matching the cases with the ledger takes under 50 bytes for each.
ok(large < small + 5, f"5000 cases take {small:.1f} MB, and 100,000 take {large:.1f} MB")
rows = harness.funcentric("status", "--csv", out).stdout
ok(
    rows == (out / "results.csv").read_text()
    and [row.split(",")[-1] for row in rows.split()[1:]] == [str(x) for x in range(1, 100001)],
    "status gives every row",
)
done_testing()
