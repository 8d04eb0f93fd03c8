"""Signals, --max-time and a full disk each leave a run that can be resumed."""

import re
import resource
import signal
import time

from harness import done_testing, finish, ok, scratch
from problems import (
    OFTEN,
    beginning,
    differences,
    problem,
    run,
    start,
    unbroken,
    wait_until,
)
from running import shown, summary

ENDLESS = ["--steps=1e6", "--walkers=5000"]


def signalled(command, words, out, number, ranks=0):
    begun = beginning(out)
    process = start(command, words, out, "--resume", ranks=ranks)
    wait_until(begun, process)
    time.sleep(0.05)
    process.send_signal(number)
    return finish(process)


def stopped(result):
    return result.returncode == 75 and result.stderr.count("with --resume") == 1


def test_signal(command, number, ranks=0):
    words, out = problem(command, 4), scratch()
    result = signalled(command, words, out, number, ranks)
    ok(
        stopped(result) and not any(path.is_file() for path in out.iterdir()),
        f"{command}: {number.name} {'to mpirun ' if ranks else ''}saves, with status 75",
        shown(result),
    )
    rest = run(command, words, out, "--resume", "--workers=2")
    differ = differences(out, unbroken(command, words))
    ok(not differ and summary(out)["resumed"], f"{command}: resumed", f"{differ}\n{shown(rest)}")


def test_max_time():
    out, steps = scratch(), []
    for _ in range(3):
        result = run("dmc", ENDLESS, out, "--resume", "--max-time=1e-6")
        steps += re.findall(r"stopped after (\d+) ", result.stderr) if stopped(result) else []
    ok(steps == ["1", "2", "3"], "each run stopped by --max-time adds to the last", steps)


def test_second_interrupt():
    """One call of this parabola never ends, so the run cannot save."""
    out = scratch()
    begun = beginning(out)
    process = start("parabola", ["--m=1", "--n=1e13"], out)
    wait_until(begun, process)
    wait_until((out / "checkpoint/checkpoint").exists, process)
    for number in signal.SIGUSR1, signal.SIGTERM, signal.SIGINT, signal.SIGTERM:
        time.sleep(0.1)
        process.send_signal(number)
    time.sleep(0.1)
    ok(process.poll() is None, "repeated requests to stop leave a run time to save")
    process.send_signal(signal.SIGINT)
    result = finish(process, 20)
    ok(result.returncode == -signal.SIGINT, "a second interrupt stops at once", shown(result))


def test_full_disk(command, size):
    words, out = problem(command, 2), scratch()
    result = run(
        *(command, words, out, OFTEN),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
    )
    ok(
        result.returncode == 1 and re.search("cannot write .*: File too large", result.stderr),
        f"{command}: a full disk gives status 1 and the cause",
        shown(result),
    )
    rest = run(command, words, out, "--resume")
    differ = differences(out, unbroken(command, words))
    ok(
        not differ and summary(out)["resumed"],
        f"{command}: the last good save is resumed",
        f"{differ}\n{shown(rest)}",
    )


test_signal("sweep", signal.SIGTERM)
test_signal("idealpoint", signal.SIGINT)
test_signal("dmc", signal.SIGUSR1, ranks=2)
test_signal("boussinesq", signal.SIGUSR1)
test_signal("parabola", signal.SIGTERM)
test_max_time()
test_second_interrupt()
test_full_disk("dmc", 60_000)
test_full_disk("idealpoint", 400_000)
done_testing()
