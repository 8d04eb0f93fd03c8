"""What the tests of `funcentric dmc` share."""

import sys
from pathlib import Path
from types import SimpleNamespace

import harness

sys.path.append(str(Path(__file__).parent.parent))
from running import refuses, rows, shown, summary

__all__ = ["dmc", "refuses", "rows", "shown"]


def dmc(arguments, workers=1, out=None, **options):
    """A run that must succeed: its summary's entries, its folder `out` and its `stderr`."""
    out = out or harness.scratch()
    words = [*arguments.split(), f"--out={out}", *([f"--workers={workers}"] if workers else [])]
    result = harness.funcentric("dmc", *words, **options)
    if result.returncode != 0:
        harness.ok(False, f"dmc {arguments}", shown(result))
        harness.done_testing()
    return SimpleNamespace(**summary(out), out=out, stderr=result.stderr)
