"""Runs schwarz_cases.py alone, and its quicker cases on three ranks with forced migration."""

from pathlib import Path

from harness import done_testing, ok
from package import built_with, need, python

need("numpy", "scipy")
built_with("KLU", "METIS")
CASES = Path(__file__).with_name("schwarz_cases.py")

alone = python(CASES, "all", timeout=200)
for line in alone.stdout.splitlines():
    ok(True, line)
ok((alone.returncode, alone.stderr) == (0, ""), "all cases pass", alone.stderr)
moved = python(CASES, "quick", ranks=3, FUNCENTRIC_BALANCE="shuffle")
same = moved.returncode == 0 and moved.stdout and alone.stdout.startswith(moved.stdout)
ok(same, "three ranks give the same bits", moved)
done_testing()
