"""Runs the table reader on given content."""

import json

from harness import BUILD, ok, run, scratch

FILE = scratch() / "t.dat"


def show(content, *flags):
    if content is not None:
        FILE.write_bytes(content.encode() if isinstance(content, str) else content)
    result = run([BUILD / "tests/apps/table/show_table", FILE, *flags])
    return result, json.loads(result.stdout)["rows"] if result.returncode == 0 else []


def reads(name, content, expected, *flags, part="cells"):
    result, rows = show(content, *flags)
    ok([row[part] for row in rows] == expected, name, result)


def refuses(name, content, *words, flags=()):
    result, _ = show(content, *flags)
    ok(result.returncode == 2 and all(word in result.stderr for word in words), name, result)
