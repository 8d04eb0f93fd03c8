"""What the tests of the pictures share."""

import re
import sys
from pathlib import Path

import harness

sys.path.append(str(Path(__file__).parent.parent))
from running import contents, rows, shown, summary

__all__ = ["block", "contents", "pictured", "rows", "shown", "summary"]


def pictured(command, *arguments, env=None, status=0, **options):
    """A run with pictures that must end with this status: its folder, and what it printed."""
    out = harness.scratch() / "it's `here`"
    words = [command, "--workers=1", f"--out={out}", *arguments]
    result = harness.funcentric(*words, env={"FUNCENTRIC_PICTURES": "1", **(env or {})}, **options)
    if result.returncode != status:
        harness.ok(False, f"{command} runs", shown(result))
        harness.done_testing()
    return out, result.stdout


def block(script, name):
    """The rows of numbers in a script's first data block of that name."""
    found = re.search(rf"^\${name} << END\n(.*?)^END$", script.read_text("utf-8"), re.M | re.S)
    return [[float(word) for word in line.split()] for line in found[1].splitlines()]
