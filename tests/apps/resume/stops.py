"""Signals, --max-time and a full disk each leave a run that can be resumed."""

import contextlib
import os
import re
import resource
import signal
import time

from harness import children, done_testing, finish, ok, scratch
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


def signalled(command, words, out, number, ranks):
    """How the run ended, or None if this process was held up until the run was too far on."""
    begun = beginning(out)
    process = start(command, words, out, "--resume", ranks=ranks)
    targets = [process.pid]
    # mpirun passes only SIGUSR1 on. A batch system signals the ranks themselves.
    if ranks and number != signal.SIGUSR1:
        wait_until(lambda: len(children(process.pid)) >= ranks, process)
        targets = children(process.pid)
    last_look = time.monotonic()
    while process.poll() is None and not begun():
        last_look = time.monotonic()
        time.sleep(0.002)
    time.sleep(0.05)
    for target in targets:
        with contextlib.suppress(ProcessLookupError):
            os.kill(target, number)
    was_late = time.monotonic() - last_look > 0.1
    result = finish(process)
    return None if was_late and (out / "summary.json").exists() else result


def stopped(result):
    return result.returncode == 75 and result.stderr.count("with --resume") == 1


def test_signal(command, number, ranks=0):
    words = problem(command, 8 if command == "boussinesq" else 4)
    for _ in range(10):
        out = scratch()
        if result := signalled(command, words, out, number, ranks):
            break
    files = {path.name for path in out.iterdir() if path.is_file()} - {"results.partial.csv"}
    ok(
        stopped(result) and files == {".funcentric-status"},
        f"{command}: {number.name} {'under mpirun ' if ranks else ''}saves, with status 75",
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


def test_full_disk(command, size, length=2):
    words, out = problem(command, length), scratch()
    result = run(
        *(command, words, out, OFTEN),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
    )
    ok(
        result.returncode == 1 and re.search("cannot write .*(too large|disk full)", result.stderr),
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
test_signal("idealpoint", signal.SIGTERM, ranks=2)
test_signal("sweep", signal.SIGINT, ranks=2)
test_max_time()
test_second_interrupt()
test_full_disk("dmc", 60_000)
test_full_disk("idealpoint", 400_000)
test_full_disk("boussinesq", 300_000)
test_full_disk("sweep", 1500, length=8)
done_testing()
