"""The report and the timeline; unlike ranks; and traffic as ranks are added."""

import json
import re
from collections import Counter

from harness import done_testing, ok, scratch
from patterns import PROGRAM, solve

REPORT = {"FUNCENTRIC_REPORT": "1"}
RANK_LINE = r"rank \d+ on .*: sent (\d+) bytes in (\d+) messages, (\d+) other coll.* (\d+) migr"


def ranks_of(seen):
    return [list(map(int, line)) for line in re.findall(RANK_LINE, seen.stderr)]


trace = scratch() / "timeline.json"
expected = solve("all", 12).digest
env = {
    **REPORT,
    "FUNCENTRIC_TRACE": str(trace),
    "FUNCENTRIC_BALANCE": "shuffle",
    "STARPU_NCPU": "1",
}
seen = solve("all", 12, ":", "-np", 1, "env", "STARPU_NCPU=3", PROGRAM, "all", 12, ranks=1, env=env)
ok(seen.digest == expected, "ranks with one and three workers give the same bits", seen)
ok(
    len(ranks_of(seen)) == 2
    and all(sent > 0 for sent, *_ in ranks_of(seen))
    and sum(rank[3] for rank in ranks_of(seen)) == int(seen.migrations) > 0,
    "the report has each rank's traffic and migrations",
    seen.stderr,
)

reported = Counter()
for codelet, tasks in re.findall(r"cpu \d+ +(\w[a-z ]*\w) +(\d+) tasks", seen.stderr):
    reported[codelet] += int(tasks)
events = [event for event in json.loads(trace.read_text())["traceEvents"] if event["ph"] == "X"]
ok(
    len(reported) == 4 and Counter(event["name"] for event in events) == reported,
    "the timeline has every task that the report counts",
    seen.stderr,
)
events.sort(key=lambda event: (event["tid"], event["ts"]))
ok(
    all(
        a["tid"] != b["tid"] or a["ts"] + a["dur"] <= b["ts"]
        for a, b in zip(events, events[1:], strict=False)
    ),
    "and no worker runs two at once",
)

saving = solve("population", 3, scratch(), env=REPORT)
ok(
    "ms on checkpoints" in saving.stderr and "on checkpoints" not in seen.stderr,
    "only a run with checkpoints reports time for them",
    saving.stderr,
)

seen = solve("sweep", 1, env={"FUNCENTRIC_TRACE": str(trace / "inside")})
ok(
    "FUNCENTRIC_TRACE" in seen.error and seen.work == 0,
    "an unwritable timeline is refused at once",
    seen,
)


def traffic_of_a_step(ranks):
    """The most that any rank sends in a step of each stepping pattern, and a sweep's digest."""
    env = {**REPORT, "FUNCENTRIC_BALANCE": "off", "STARPU_NCPU": "1"}
    short, long = (solve("wide", steps, ranks=ranks, env=env) for steps in (2, 12))
    pairs = list(zip(ranks_of(short), ranks_of(long), strict=True))
    return [max(b[i] - a[i] for a, b in pairs) / 10 for i in range(3)], long


(few, _), (many, seen) = traffic_of_a_step(4), traffic_of_a_step(16)
ok(seen.digest == solve("wide", 12).digest, "16 ranks give the same bits", seen)
print(f"# bytes, messages and collectives a step: {few} on 4 ranks, {many} on 16")
# Two all-gathers of log2(ranks) messages each, and one message to each neighbouring rank: two when
# a rank has whole rows of the 8 x 8 subdomains, and five when it has half a row.
ok(
    (few[1], many[1]) == (2 * 2 + 2, 2 * 4 + 5) and few[2] == many[2] == 0,
    "from 4 to 16 ranks, a step's messages grow as the logarithm, with no other collective",
)
ok(0 < many[0] <= few[0], "and its bytes do not grow")
ok(solve("all", 12, ranks=16).digest == expected, "16 ranks, some with nothing to do")

done_testing()
