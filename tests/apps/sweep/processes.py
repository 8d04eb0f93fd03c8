"""funcentric sweep: what a child inherits, how it may fail, and that none is left behind."""

import os
import resource
import signal
import time
from pathlib import Path

import harness
from harness import BUILD, FUNCENTRIC, done_testing, eventually, ok
from sweeping import Sweep, shell

# Starts a child, one that ignores signals, and an orphan in a session of its own. The case's file
# appears when all are there, and lists them and then the helper.
FAMILY = """
sleep 60 & echo $$ $! > new.{index}
(trap '' TERM INT HUP; exec sleep 60) & echo $! >> new.{index}
(setsid sleep 60 >/dev/null 2>&1 & echo $! >> new.{index})
echo $PPID >> new.{index}; mv new.{index} ids.{index}; echo begun=1
"""


def facts(process):
    """The fields of /proc/ID/stat from the state on, or None once the process has ended."""
    try:
        fields = Path(f"/proc/{process}/stat").read_text().rsplit(")", 1)[1].split()
    except OSError:
        return None
    return None if fields[0] == "Z" else fields


def families(folder):
    return [[int(word) for word in path.read_text().split()] for path in folder.glob("ids.*")]


def survivors(folder):
    return [process for family in families(folder) for process in family if facts(process)]


def test_timeout(ranks):
    script = FAMILY + "[ {x} = leaves ] || wait"
    run = Sweep("--param=x=hangs,leaves", "--timeout=0.7", *shell(script), ranks=ranks)
    run.check(
        run.column("status") == ["timeout", "ok"]
        and run.column("begun") == ["1", "1"]
        and 0.7 <= float(run.rows[0]["seconds"]) < 30
        and len(families(run.folder)) == 2
        and not survivors(run.folder),
        f"{ranks} ranks: a time-out, or the program's end, kills all that it started",
    )


def start_families(ranks, cases=2):
    """Returns once the cases are running, with the process ids of the ranks that run them."""
    folder = harness.scratch()
    words = [f"--param=x=1:2:{cases}", f"--workers={1 if ranks else 2}", *shell(FAMILY + "wait")]
    process = harness.start([FUNCENTRIC, "sweep", *words], ranks, cwd=folder)
    eventually(lambda: len(families(folder)) == cases)
    keepers = [facts(family[-1])[1] for family in families(folder)]
    return process, folder, [int(facts(keeper)[1]) for keeper in keepers]


def test_signal(ranks, number, whom):
    process, folder, owners = start_families(ranks)
    before = len(survivors(folder))
    if whom == "its group":
        os.killpg(process.pid, number)
    else:
        os.kill(owners[0] if whom == "one rank" else process.pid, number)
    result = harness.finish(process, 30)
    ok(
        before == 10
        and result.returncode not in (0, 124)
        and eventually(lambda: not survivors(folder)),
        f"{ranks} ranks: no child outlives {number.name} to {whom}",
        f"{before} before, then {survivors(folder)}\n{result}",
    )


def test_idle(ranks):
    process, _, owners = start_families(ranks, cases=1)
    if ranks:
        every = (path.name for path in Path("/proc").glob("[0-9]*"))
        owners = [one for one in every if (facts(one) or [0, 0])[1] == str(process.pid)]

    def seconds_used():
        ticks = sum(int(field) for owner in owners for field in facts(owner)[11:13])
        return ticks / os.sysconf("SC_CLK_TCK")

    before = seconds_used()
    time.sleep(0.5)
    used = seconds_used() - before
    for owner in owners:
        os.kill(int(owner), signal.SIGKILL)
    harness.finish(process, 30)
    ok(
        len(owners) == max(ranks, 1) and used < 0.1,
        f"{ranks} ranks: no worker spins beside a child",
        f"{used} s of processor time in 0.5 s",
    )


def test_inheritance(ranks):
    script = """touch here.{index}; until [ -e here.0 -a -e here.1 ]; do sleep 0.01; done
    env >&2; echo input=$(cat); echo open=$(ls /proc/self/fd); "$1"
    sed -n 's/:/=/; /^Cpus_allowed=/p' /proc/self/status"""
    with open(os.devnull) as extra:
        run = Sweep(
            *["--param=x=1,2", "--timeout=30", f"--workers={1 if ranks else 2}"],
            *shell(script, BUILD / "tests/apps/sweep/mpi_size"),
            ranks=ranks,
            # A lone MPI process then needs no daemon.
            env={"OWN": "kept", "OMPI_MCA_ess_singleton_isolated": "1"},
            pass_fds=[extra.fileno()],
        )
    run.check(run.column("size") == ["1", "1"], f"{ranks} ranks: an MPI program is its own job")
    variables = run.printed(0, "err").splitlines()
    launch = ("OMPI_COMM", "OMPI_UNIVERSE", "OMPI_MCA_orte", "OMPI_MCA_ess_base", "PMIX_", "PMI_")
    leaked = [line for line in variables if line.startswith(launch)]
    ok(
        {"OWN=kept", "OMPI_MCA_pml=ob1"} <= set(variables) and not leaked,
        f"{ranks} ranks: it gets the user's variables and not the launcher's",
        leaked,
    )
    # The fourth is the one by which ls reads the folder.
    run.check(
        run.column("open") == ["0 1 2 3"] * 2 and run.column("input") == ["", ""],
        f"{ranks} ranks: it inherits no descriptor",
    )
    first, second = (int(mask.replace(",", ""), 16) for mask in run.column("Cpus_allowed"))
    pinned_together = first & second and min(first.bit_count(), second.bit_count()) == 1
    run.check(
        not pinned_together or len(os.sched_getaffinity(0)) == 1,
        f"{ranks} ranks: two children are not pinned to one core",
    )


def test_failures(ranks):
    script = """echo before={x}; case {x} in
    exit) echo why >&2; exit 3;; crash) ulimit -c 0; kill -SEGV $$;; group) kill 0;;
    wordy) seq -f 'n%g=1' 2000; exit 1;; helper) kill -KILL $PPID;; esac"""
    run = Sweep("--param=x=exit,crash,group,wordy,helper,fine,fine", *shell(script), ranks=ranks)
    run.check(
        run.column("status") == ["exit 3", "signal 11", "signal 15", "exit 1", "error", "ok", "ok"]
        and run.column("before") == ["exit", "crash", "group", "wordy", "", "fine", "fine"]
        and (run.status, run.summary["failed"]) == (1, 5)
        and run.printed(0, "err") == "why\n"
        and "Case 0: exit 3; see sweep.out/cases/0.err" in run.result.stdout
        and run.rows[3]["n100"] == "1"
        and "Case 3: exit 1; results.csv" in run.result.stdout,
        f"{ranks} ranks: a failure affects its own case, which keeps its outputs",
    )
    run = Sweep(
        "--param=x=1:50:50", "--max-failures=3", *shell("echo >> ran; exit {x}"), ranks=ranks
    )
    ran = len((run.folder / "ran").read_text())
    run.check(
        3 <= ran < 3 + run.summary["workers"]
        and (run.status, run.summary["failed"], run.summary["skipped"]) == (1, ran, 50 - ran)
        and run.column("status").count("skipped") == 50 - ran,
        f"{ranks} ranks: --max-failures counts the failures of all workers",
    )


def test_retries():
    script = "echo >> n.{x}; n=$(wc -l < n.{x}); echo n=$n; [ $n = {x} ] || ! echo again >&2"
    run = Sweep("--param=x=1,3,4", "--retries=2", *shell(script))
    run.check(
        run.column("status") == ["ok", "ok", "exit 1"]
        and run.column("n") == ["1", "3", "3"]
        and [run.printed(index, "err") for index in range(3)] == ["", "", "again\n"],
        "--retries repeats only failures, and reports the last attempt",
    )


def test_floods():
    script = "dd if=/dev/zero bs=64k count={n} status=none; echo; echo last={n}"
    run = Sweep("--param=n=16384,1", *shell(script))
    largest_megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    run.check(
        run.column("last") == ["16384", "1"]
        and (run.out / "cases/0.out").stat().st_size == 2**30 + len("\nlast=16384\n")
        and largest_megabytes < 500,
        "a gigabyte of output is saved, and not held in memory",
    )
    (run.out / "cases/0.out").unlink()
    run = Sweep(
        "--param=n=64,1",
        *shell(script),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, 2**20)),
    )
    run.check(
        run.column("status") == ["error", "ok"]
        and (run.out / "cases/0.out").stat().st_size == 2**16
        and "cannot write sweep.out/cases/0.out" in run.result.stdout,
        "output that finds no room fails its own case and gives the room back",
    )


for launched in (0, 2):
    test_timeout(launched)
    test_idle(launched)
    test_inheritance(launched)
    test_failures(launched)
test_signal(0, signal.SIGINT, "its group")
test_signal(0, signal.SIGTERM, "the run")
test_signal(0, signal.SIGKILL, "its group")
test_signal(2, signal.SIGINT, "mpirun")
test_signal(2, signal.SIGKILL, "one rank")
test_retries()
test_floods()
done_testing()
