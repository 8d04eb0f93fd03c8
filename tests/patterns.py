"""Runs patterns.c and reads what it prints."""

from types import SimpleNamespace

from harness import BUILD, run

PROGRAM = BUILD / "tests/patterns.test"
PATTERNS = ["sweep", "population", "schwarz"]


def read(result):
    seen = SimpleNamespace(work=0, digest=None, status=None, error="", stderr=result.stderr)
    for line in result.stdout.splitlines():
        name, _, value = line.partition("=")
        setattr(seen, name, seen.work + int(value) if name == "work" else value)
    return seen


def solve(*arguments, **options):
    return read(run([PROGRAM, *arguments], **options))
