"""Runs the roll-call reader. Choices come back as one string of Y, N and "." for each member."""

import json

from harness import BUILD, run, scratch

FOLDER = scratch()


def write(content, name="r.dat"):
    (FOLDER / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return FOLDER / name


def read(path, *flags):
    """The roll calls with their "notes", or only the notes and the "status" of a refusal."""
    result = run([BUILD / "tests/apps/rollcall/show_rollcall", path, *flags])
    calls = json.loads(result.stdout) if result.returncode == 0 else {}
    return {**calls, "notes": result.stderr, "status": result.returncode}


def refused(calls, *words):
    return calls["status"] == 2 and all(word in calls["notes"] for word in words)
