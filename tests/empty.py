"""A test program that asserts nothing fails, in each of the harnesses."""

import shutil
import sys

from harness import SOURCE, done_testing, ok, run, scratch, skip


def fails(name, command):
    result = run(command, env={"PYTHONPATH": str(SOURCE / "tests")})
    ok(result.returncode != 0 and "not ok" in result.stdout, name, result)


fails("in Python", [sys.executable, "-c", "import harness; harness.done_testing()"])
fails("on several ranks", [sys.executable, SOURCE / "tests/on_all_ranks.py", "echo", "1..0"])
if shutil.which("cc"):
    folder = scratch()
    (folder / "empty.c").write_text('#include "tap.h"\nint main(void) { return done_testing(); }\n')
    run(["cc", f"-I{SOURCE}/tests", "empty.c", "-o", "empty"], cwd=folder)
    fails("in C", [folder / "empty"])
else:
    skip("in C", "no cc")
done_testing()
