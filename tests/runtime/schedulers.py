"""Every pattern gives the same bits under any scheduler. ALL_SCHEDULERS=1 tries each there is."""

import os
import re

from harness import done_testing, ok, run
from patterns import PROGRAM, read, solve

MUST_WORK = ["eager", "prio", "random", "lws", "ws", "dmda", "dmdas"]


def solve_all(scheduler, ranks):
    env = {"STARPU_SCHED": scheduler, "STARPU_NCPU": "2", "FUNCENTRIC_BALANCE": "shuffle"}
    return solve("all", 12, ranks=ranks, env=env, timeout=20)


expected = solve("all", 12, env={"STARPU_NCPU": "1"}).digest
if os.environ.get("ALL_SCHEDULERS"):
    listed = run(["starpu_sched_display"]).stdout.split()
    choices = read(run([PROGRAM, "all", 1], env={"STARPU_SCHED": "?"})).error
    ok(set(MUST_WORK) <= set(listed), "StarPU lists its policies", listed)
    cases = [(scheduler, ranks) for scheduler in listed for ranks in (1, 2)]
else:
    choices = " ".join(MUST_WORK)
    cases = [(scheduler, 2 * (i % 2)) for i, scheduler in enumerate(MUST_WORK)]

for scheduler, ranks in [*cases, ("no-such-policy", 0)]:
    seen = solve_all(scheduler, ranks)
    if scheduler in MUST_WORK or scheduler in re.split(r"[ ,]+", choices):
        ok(
            expected and seen.digest == expected and not seen.stderr,
            f"{scheduler}, {ranks} ranks",
            seen,
        )
    else:
        ok(
            f"STARPU_SCHED={scheduler} is not a scheduler" in seen.error,
            f"{scheduler} is refused by name",
            seen,
        )

done_testing()
