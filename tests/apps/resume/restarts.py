"""A run that we launched outlives a rank that is killed at a seeded random moment."""

import contextlib
import os
import random
import signal
import sys
import time

import harness
from harness import FUNCENTRIC, children, done_testing, eventually, finish, machine, ok, scratch
from problems import OFTEN, beginning, differences, problem, unbroken, wait_until
from running import shown, summary

ROUNDS = int(os.environ.get("FUNCENTRIC_TEST_KILLS", "3")) // 3


def launch(command, words, out):
    """The stepping commands launch themselves. The others would have no need to."""
    line = [FUNCENTRIC, command, f"--out={out}", "--overwrite", OFTEN, *words]
    if command in ("dmc", "boussinesq"):
        return harness.start(line, env=machine(8))
    return harness.start([FUNCENTRIC, "run", "--ranks=2", *line], env=machine(2))


def ranks_of(process):
    return [rank for mpirun in children(process.pid) for rank in children(mpirun)]


def strike(process, out, chance, number, early):
    if early:
        eventually(lambda: ranks_of(process) or process.poll() is not None)
    else:
        wait_until(beginning(out), process)
    time.sleep(chance.uniform(0, 0.15))
    with contextlib.suppress(ProcessLookupError, IndexError):
        os.kill(chance.choice(ranks_of(process)), number)


def test_command(command):
    words, chance = problem(command, 10), random.Random(command)
    expected, out, restarts, faults = unbroken(command, words), scratch(), 0, []
    for _ in range(ROUNDS):
        process = launch(command, words, out)
        strike(process, out, chance, signal.SIGKILL, early=chance.random() < 0.3)
        result = finish(process)
        restarts += "starting again" in result.stderr
        # Every seventh case of the sweep fails.
        if result.returncode != (command == "sweep") or differences(out, expected):
            faults.append(f"{differences(out, expected)}\n{shown(result)}")
    ok(restarts and not faults, f"{command}: {restarts} restarts end as an unbroken run", faults)


def test_interrupt():
    words, out = problem("dmc", 30), scratch()
    begun = beginning(out)
    process = launch("dmc", words, out)
    wait_until(begun, process)
    os.killpg(process.pid, signal.SIGINT)
    result = finish(process)
    ok(result.returncode == 75 and "--resume" in result.stderr, "Ctrl-C saves", shown(result))
    line = [FUNCENTRIC, "dmc", f"--out={out}", "--resume", *words]
    result = harness.run(line, env=machine(8))
    ok(
        summary(out)["resumed"] and not differences(out, unbroken("dmc", words)),
        "and --resume goes on",
        shown(result),
    )


for name in sys.argv[1:] or ["parabola", "sweep", "idealpoint", "dmc", "boussinesq"]:
    test_command(name)
test_interrupt()
done_testing()
