"""The Fortran module itself, with no launcher and on two ranks."""

import os
import re

from harness import BUILD, done_testing, ok, run, scratch, skip

PATTERNS = BUILD / "tests/fortran/patterns.test"
ISOLATION = BUILD / "tests/fortran/isolation.test"

if not PATTERNS.exists():
    skip("the Fortran module", "built without Fortran")
    done_testing()

for ranks in (0, 2):
    layout = f"{ranks} ranks" if ranks else "no launcher"
    result = run([PATTERNS], ranks, timeout=60, cwd=scratch())
    reports = re.findall(r"^(not )?ok - (.*)$", result.stdout, re.MULTILINE)
    for failed, name in reports:
        ok(not failed, f"{layout}: {name}")
    complete = result.returncode == 0 and f"1..{len(reports)}" in result.stdout
    ok(reports and complete and not result.stderr, f"{layout}: runs to the end in silence", result)

# A backtrace takes gfortran most of a second.
os.environ["GFORTRAN_ERROR_BACKTRACE"] = "0"

FAILURES = [
    "failed 3 6 it ended its process, with exit status 0",
    "failed 10 6 it ended its process, with exit status 3",
    "failed 20 6 it ended its process, with exit status 1",
    "failed 30 6 it ended its process, with exit status 2",
    "failed 35 6 it ended its process, with exit status 2",
]
CALLS = [f"call {index}" for index in range(1, 61)]


def check_isolation(layout, result, printed, folder):
    lines = printed.splitlines()
    failures = [line for line in lines if line.startswith("failed")]
    ok(
        result.returncode == 0 and failures == FAILURES and "55 right" in lines,
        f"{layout}: STOP and I/O errors fail only their own calls",
        f"{result}\n{printed}",
    )
    once = sorted([*CALLS, *FAILURES, "55 right", "before", "after"])
    ok(sorted(lines) == once, f"{layout}: each PRINT appears once", printed)
    logged = "".join(path.read_text() for path in folder.glob("log*")).splitlines()
    ok(sorted(logged) == sorted(["heading", *CALLS]), f"{layout}: so does each WRITE", logged)


# Fortran holds back what it writes to a file, but not what it writes to a pipe.
here = scratch()
result = run(["sh", "-c", 'exec "$0" > printed', ISOLATION], cwd=here, timeout=30)
check_isolation("to a file", result, (here / "printed").read_text(), here)
here = scratch()
result = run([ISOLATION], 2, cwd=here, timeout=30)
check_isolation("2 ranks", result, result.stdout, here)

for ranks in (0, 2):
    result = run([ISOLATION, "fatal"], ranks, cwd=scratch(), timeout=30)
    message = r"funcentric: func failed for input 3 on rank \d: it ended its process"
    ok(
        result.returncode == 1
        and re.search(message, result.stderr)
        and "after" not in result.stdout,
        f"{ranks} ranks: without stat, an error ends the program and says why",
        result,
    )

done_testing()
