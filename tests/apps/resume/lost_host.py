"""Each command outlives the loss of one of its two hosts."""

import contextlib
import os
import shlex
import signal
import subprocess
import time

from harness import FUNCENTRIC, done_testing, finish, ok, scratch, start
from problems import OFTEN, beginning, differences, problem, unbroken, wait_until
from running import shown, summary
from two_hosts import AGENT, NETWORK, OVER_THE_WIRE, SPACES, ip

hosts = scratch() / "hosts"
hosts.write_text(f"# two nodes\n{NETWORK}.1 slots=2\n{NETWORK}.2 slots=1\n")


def lose_second_host(silently):
    """Its cable is pulled, or it crashes in a way that resets its connections."""
    if silently:
        ip("-n", SPACES[1], "link", "set", "wire", "down")
    for process in subprocess.check_output(["ip", "netns", "pids", SPACES[1]]).split():
        with contextlib.suppress(ProcessLookupError):
            os.kill(int(process), signal.SIGKILL)


for command in "parabola", "sweep", "idealpoint", "boussinesq", "dmc":
    words, out, is_last = problem(command, 20), scratch(), command == "dmc"
    line = [FUNCENTRIC, "run", f"--hostfile={hosts}", FUNCENTRIC, command, f"--out={out}", OFTEN]
    begun, reachable = beginning(out), AGENT.read_text()
    process = start([AGENT, f"{NETWORK}.1", shlex.join(map(str, line + words))], env=OVER_THE_WIRE)
    wait_until(begun, process)
    time.sleep(0.1)
    AGENT.write_text("#!/bin/sh\nexit 255\n")
    lose_second_host(silently=is_last)
    result = finish(process, 180)
    AGENT.write_text(reachable)
    differ = differences(out, unbroken(command, words))
    ok(
        result.returncode == (command == "sweep")
        and not differ
        and (summary(out)["resumed"], summary(out)["ranks"]) == (True, 2)
        and f"the host {NETWORK}.2 does not answer" in result.stderr,
        f"{command}: it goes on without the host, and gives an unbroken run's results",
        f"{differ}\n{shown(result)}",
    )
done_testing()
