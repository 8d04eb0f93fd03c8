"""Runs filter_cases.py on 1 to 3 ranks with forced migration, and beside the particles package."""

import importlib.util
from pathlib import Path

from harness import done_testing, ok, scratch, skip
from package import need, python

need("numpy")
CASES = Path(__file__).with_name("filter_cases.py")

alone = python(CASES, scratch())
for line in alone.stdout.splitlines():
    ok(True, line)
ok((alone.returncode, alone.stderr) == (0, ""), "all cases pass", alone.stderr)
for ranks in 2, 3:
    moved = python(CASES, scratch(), ranks=ranks, FUNCENTRIC_BALANCE="shuffle")
    ok(
        (moved.returncode, moved.stdout) == (0, alone.stdout),
        f"the same bits on {ranks} ranks",
        moved,
    )

if all(map(importlib.util.find_spec, ("particles", "numba", "joblib"))):
    result = python(Path(__file__).with_name("filter_peer.py"), timeout=120)
    ok(result.returncode == 0, f"stochastic volatility: {result.stdout.strip()}", result)
else:
    skip("stochastic volatility", "the particles package is missing")
done_testing()
