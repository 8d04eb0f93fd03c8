"""SIGKILL at seeded random moments, each time resumed on another number of ranks.

FUNCENTRIC_TEST_KILLS sets the kills for each command. Arguments choose the commands.
"""

import contextlib
import fcntl
import itertools
import os
import random
import signal
import sys
import time

from harness import children, done_testing, finish, ok, scratch
from problems import (
    OFTEN,
    beginning,
    differences,
    problem,
    results,
    run,
    start,
    unbroken,
    wait_until,
)
from running import shown

KILLS = int(os.environ.get("FUNCENTRIC_TEST_KILLS", "3"))
PROMPT_SECONDS = 30


def wait_for_folder(out):
    """The kernel frees it as the last thread of a killed rank goes."""
    folder = os.open(out, os.O_RDONLY)
    fcntl.flock(folder, fcntl.LOCK_EX)
    os.close(folder)


def kill_once(command, words, out, ranks, only_one, chance):
    """Returns how the run ended. One kill in five comes during start-up."""
    early, delay = chance.random() < 0.2 and not only_one, chance.uniform(0, 0.15)
    victim = chance.random()
    begun = beginning(out)
    process = start(command, words, out, "--resume", OFTEN, ranks=ranks)
    wait_until((lambda: len(children(process.pid)) >= ranks) if early else begun, process)
    time.sleep(delay)
    victims = children(process.pid) if ranks else []
    if only_one:
        victims = victims[int(victim * len(victims)) :][:1]
    else:
        process.kill()
    for rank in victims:
        with contextlib.suppress(ProcessLookupError):
            os.kill(rank, signal.SIGKILL)
    result = finish(process, PROMPT_SECONDS)
    wait_for_folder(out)
    return result


def test_kills(command):
    words, chance = problem(command, KILLS + 1), random.Random(f"{command} {KILLS}")
    expected, out = unbroken(command, words), scratch()
    layouts = itertools.cycle(
        [(0, False), (2, True), (3, False), (0, False), (3, True), (2, False)]
    )
    kills, single_kills, faults = 0, 0, []
    for ranks, only_one in itertools.islice(layouts, 10 * KILLS):
        result = kill_once(command, words, out, ranks, only_one, chance)
        killed = result.returncode in (-signal.SIGKILL, 128 + signal.SIGKILL)
        kills += killed
        single_kills += killed and only_one
        if not killed and (result.returncode not in (0, 1) or not results(out)):
            faults.append(shown(result))
        if results(out):
            faults += differences(out, expected)
            out = scratch()
        if faults or (kills >= KILLS and single_kills and any(out.iterdir())):
            break
    ok(
        kills >= KILLS and single_kills and not faults,
        f"{command}: {kills} kills end the job, {single_kills} of them of one rank alone",
        "\n".join(faults),
    )
    result = run(command, words, out, "--resume", ranks=0 if ranks else 2)
    differ = differences(out, expected)
    ok(not differ, f"{command}: the results are an unbroken run's", f"{differ}\n{shown(result)}")


for name in sys.argv[1:] or ["sweep", "idealpoint", "dmc", "boussinesq"]:
    test_kills(name)
done_testing()
