"""Runs a TAP program with no launcher and on 1 to 4 ranks, and joins the reports."""

import re
import sys

from harness import done_testing, ok, run

for ranks in range(5):
    layout = f"{ranks} ranks" if ranks else "no launcher"
    # One layout loads the OpenCL drivers, as a real run does.
    env = {} if ranks else {"OCL_ICD_VENDORS": ""}
    result = run(sys.argv[1:], ranks=ranks, env=env, timeout=60)
    reports = re.findall(r"^(not )?ok \d+ - (.*)$", result.stdout, re.MULTILINE)
    for failed, name in reports:
        ok(not failed, f"{layout}: {name}")
    complete = result.returncode == 0 and f"1..{len(reports)}" in result.stdout
    ok(
        reports and complete and not result.stderr,
        f"{layout}: runs to the end, and the library prints nothing",
        f"status {result.returncode}\n{result.stdout}\n{result.stderr}",
    )
done_testing()
