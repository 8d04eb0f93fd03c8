"""funcentric run: the user sees one program, which is started again only when that can help."""

import os
import signal
import subprocess
import sys

from harness import (
    BUILD,
    FUNCENTRIC,
    children,
    done_testing,
    eventually,
    finish,
    machine,
    ok,
    run,
    scratch,
    start,
)
from running import refuses, shown

RUN = [FUNCENTRIC, "run", "--ranks=2"]


def script(text, *options):
    """Rank 0 runs the text."""
    return [*RUN, *options, "sh", "-c", f'[ "$OMPI_COMM_WORLD_RANK" = 0 ] || exit 0; {text}']


refuses(["run"], "name the program")
refuses(["run", "--ranks", 0, "true"], "--ranks needs a whole number")
refuses(["run", "./absent"], "there is no program ./absent")
refuses(["run", "--hostfile", "absent", "true"], "cannot read the host file")

for cores in 16, 128:
    line = run([FUNCENTRIC, "run", "--dry-run", "./prog", "a b"], env=machine(cores)).stdout
    ok(line.endswith(f" -np {cores} ./prog 'a b'\n"), f"{cores} cores get a rank each", line)

slurm = scratch()
(slurm / "scontrol").write_text("#!/bin/sh\nprintf 'a\\nb\\nc\\n'\n")
(slurm / "scontrol").chmod(0o755)
job = {"SLURM_JOB_NUM_NODES": "3", "SLURM_JOB_CPUS_PER_NODE": "256(x2),8"}
env = {**machine(128), **job, "PATH": f"{slurm}:{os.environ['PATH']}"}
lines = run([FUNCENTRIC, "run", "--dry-run", "./prog"], env=env).stdout
hosts = [line.split(": ")[1] for line in lines.splitlines()[1:]]
ok(hosts == ["a slots=128", "b slots=128", "c slots=4"], "so do an allocation's cores", lines)

words = [":", "", "--mca", "it's", "--help", "$HOME"]
result = run([FUNCENTRIC, "run", "--ranks", 1, "printf", "%s|", *words])
ok(result.stdout == "|".join(words) + "|", "arguments arrive as they are", shown(result))

for ending, status in ("exit 3", 3), ("exit 75", 75), ("ulimit -c 0; kill -SEGV $$", 139):
    result = run(script(f"echo once; {ending}"))
    ok(
        (result.returncode, result.stdout) == (status, "once\n"),
        f"{ending} is final",
        shown(result),
    )

for restarts in 0, 2:
    result = run(script("echo once; sleep 0.1; kill -KILL $$", f"--restarts={restarts}"))
    ok(
        result.returncode == 137 and result.stderr.count("signal 9") == restarts + 1,
        f"a program that is always killed is restarted {restarts} times",
        shown(result),
    )

CRASHES_MPIRUN = "mkdir died 2>/dev/null && { kill -SEGV $PPID; exit; }; echo whole"
result = run(script(CRASHES_MPIRUN), cwd=scratch())
ok(
    (result.returncode, result.stdout) == (0, "whole\n") and "mpirun was ended" in result.stderr,
    "a crash of mpirun itself is followed by a restart",
    shown(result),
)

numbers = scratch() / "numbers"
numbers.write_text("".join(f"{number}\n" for number in range(50000)))
DIES_ONCE = "mkdir died 2>/dev/null && { head -c 9999 >/dev/null; kill -KILL $$; }; cat"
with numbers.open() as file, subprocess.Popen(["cat", numbers], stdout=subprocess.PIPE) as pipe:
    for name, source in ("a file", file), ("a pipe", pipe.stdout):
        result = run(script(DIES_ONCE), stdin=source, cwd=scratch())
        ok(
            (result.returncode, result.stdout) == (0, numbers.read_text()),
            f"after a restart, standard input from {name} is read again from its start",
            result.stderr,
        )

SAVES_SLOWLY = """if True:
    import os, signal, sys, time
    heard = {signal.SIGINT, signal.SIGTERM, signal.SIGUSR1}
    signal.pthread_sigmask(signal.SIG_BLOCK, heard)
    os.write(1, b"ready\\n")
    number = signal.sigwait(heard)
    time.sleep(0.3)
    sys.exit(50 + number)"""
for number in signal.SIGINT, signal.SIGTERM, signal.SIGUSR1:
    process = start([*RUN, sys.executable, "-c", SAVES_SLOWLY])
    process.stdout.readline(), process.stdout.readline()
    if number == signal.SIGTERM:  # a batch system signals mpirun too
        os.kill(children(process.pid)[0], number)
    os.killpg(process.pid, number)
    result = finish(process, 20)
    ok(result.returncode == 50 + number, f"{number.name} leaves the ranks time", shown(result))

process = start([*RUN, "sleep", 60])
ranks = eventually(
    lambda: [pair for pair in map(children, children(process.pid)) if len(pair) == 2]
)
process.kill()
result = finish(process, 20)
ok(ranks and result.returncode == -9, "no rank outlives a SIGKILL to it", shown(result))

example = BUILD / "doc/examples/poisson.example"
result = run([*RUN, example], env=machine(2))
ok(result.stdout == run([example]).stdout != "", "a program gives its usual result", shown(result))
result = run([*RUN, "true"], ranks=1)
ok(result.returncode == 2 and "Leave out the mpirun" in result.stderr, "not under mpirun", result)
done_testing()
