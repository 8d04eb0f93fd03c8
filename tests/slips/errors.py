"""A beginner's slips each get a clear error, and no hang or overwritten memory."""

import os
import re
import shlex

from harness import BUILD, SOURCE, done_testing, ok, run, scratch, skip

for pattern, slip, ranks, expected in [
    ("sweep", "pointer size", 0, r"2 .*sizeof options.*not 8, the size of a pointer\nstop 0"),
    ("sweep", "children of a thread", 0, r"1 func failed.*only an isolated call"),
    ("sweep", "sweep on rank 0", 2, r"rank 0 called fnc_solve_problem while rank 1 called fnc_ag"),
    ("sweep", "broadcast in initialize", 2, r"initialize failed.*fnc_broadcast is collective"),
    ("population", "no observables", 0, r"2 .*observables"),
    ("population", "too few observables", 0, r"2 step 0: .*more sums than the 1"),
    ("mesh", "too few values", 0, r"1 the reduction failed.*count of 1"),
    ("mesh", "other solution", 2, r"2 .*different solutions"),
    ("mesh", "gather on rank 0", 2, r"(?s)fnc_gather while rank 1 called fnc_stop.*stop 2"),
]:
    result = run([BUILD / "tests/slips/slips.test", pattern, slip], ranks, timeout=30)
    ok(result.returncode == 0 and re.search(expected, result.stdout), slip, result)

if not os.environ.get("CXX"):
    skip("C++ exceptions", "no C++ compiler")
    done_testing()

program, library = scratch() / "throwing", BUILD / ".libs"
built = run(
    [
        os.environ["CXX"],
        *shlex.split(os.environ.get("BUILD_CFLAGS", "")),
        f"-I{SOURCE}/lib/include",
        SOURCE / "tests/slips/throwing.cpp",
        *[f"-L{library}", f"-Wl,-rpath,{library}", "-lfuncentric", "-o", program],
    ]
)
ok(built.returncode == 0, "a C++ program builds", built)
for ranks in (0, 2):
    result = run([program], ranks, timeout=30)
    lines = [line.split(": ", 1) for line in result.stdout.splitlines()]
    ok(result.returncode == 0 and len(lines) == 14, f"{ranks} ranks: main runs just once", result)
    for name, said in lines:
        expected = (
            "1 func .*not a std::exception"
            if name == "number"
            else f"1 (step 0: )?{name} .*as planned"
        )
        ok(re.fullmatch(expected, said), f"{ranks} ranks: an exception fails {name}", said)
done_testing()
