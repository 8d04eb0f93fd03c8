"""funcentric sweep: ranks that fail what others pass, and the cores and slots of cases."""

import os
import shutil
import socket

import harness
from harness import done_testing, ok, skip
from sweeping import Sweep, shell

# The case learns its rank from the process above its helper's keeper.
RANK = """keeper=$(cut -d' ' -f4 /proc/$PPID/stat); owner=$(cut -d' ' -f4 /proc/$keeper/stat)
rank=$(tr '\\0' '\\n' < /proc/$owner/environ | sed -n 's/^OMPI_COMM_WORLD_RANK=//p'); """
# Waits until every case has begun.
TOGETHER = "touch here.{index}; until [ $(ls here.* | wc -l) = $1 ]; do sleep 0.01; done; "


def test_bad_rank(bad, *options):
    script = RANK + f"[ $rank != {bad} ] || exit 9; sleep 0.03; [ {{x}} != 40 ]"
    run = Sweep("--param=x=1:40:40", "--workers=1", *options, *shell(script), ranks=3)
    attempts = run.table("attempts.csv")
    run.check(
        run.column("status") == ["ok"] * 39 + ["exit 1"]
        and f"rank {bad} on {socket.gethostname()} is set aside" in run.result.stderr
        and [entry["rank"] for entry in run.summary["set_aside"]] == [bad]
        and {row["rank"] for row in attempts if row["status"] == "exit 9"} == {str(bad)}
        and {row["host"] for row in attempts} == {socket.gethostname()},
        f"with {options}, rank {bad} is set aside and its cases are run elsewhere",
    )


def test_bad_cases():
    run = Sweep(
        "--param=x=1:60:60", "--retries=1", "--workers=1", *shell("[ {x} -le 30 ]"), ranks=2
    )
    ranks = [
        [row["rank"] for row in run.table("attempts.csv") if row["index"] == str(i)]
        for i in range(30, 60)
    ]
    run.check(
        all({"0", "1"} == set(each[:2]) for each in ranks) and run.summary["set_aside"] == [],
        "a retry goes to another rank, and cases that fail anywhere set no rank aside",
    )


def test_slots(ranks):
    workers = 4 // max(ranks, 1)
    run = Sweep(
        "--param=x=1:4:4",
        f"--workers={workers}",
        "--timeout=30",
        *shell(TOGETHER + "echo s={slot}", "4"),
        ranks=ranks,
    )
    run.check(
        sorted(run.column("s")) == list("0123"), f"{ranks} ranks: a host's cases have its slots"
    )


def test_cores():
    script = TOGETHER + "echo threads=$OMP_NUM_THREADS; echo s={slot}"
    machine = {"HWLOC_SYNTHETIC": "pack:1 core:16 pu:1", "OMP_NUM_THREADS": "1"}
    run = Sweep(
        "--param=x=1:12:12",
        "--cores-per-case=5",
        "--timeout=30",
        *shell(script.replace("= $1", "-ge $1"), "3"),
        env=machine,
    )
    run.check(
        set(run.column("s")) == set("012")
        and set(run.column("threads")) == {"5"}
        and "leave 1 of a rank's 16 idle" in run.result.stderr,
        "sixteen cores run three cases of five",
    )
    if len(os.sched_getaffinity(0)) < 2 or not shutil.which(harness.MPIRUN):
        return skip("the cores of a case", "they need two cores and mpirun")
    show = ["sh", "-c", TOGETHER + "sed -n 's/:/=/; /^Cpus_allowed=/p' /proc/self/status", "sh"]

    def masks(run):
        return [int(mask.replace(",", ""), 16) for mask in run.column("Cpus_allowed")]

    alone = masks(Sweep("--cores-per-case=2", "--", *show, "1"))
    nested = [harness.MPIRUN, "-np", "1", *show, "2"]
    first, second = masks(
        Sweep("--param=x=1,2", "--timeout=60", "--", *nested, env=harness.LOCAL_MPI)
    )
    ok(
        alone[0].bit_count() >= 2 and not first & second,
        "a case has its cores, and two mpiruns share none",
        (alone, first, second),
    )


test_bad_rank(1, "--retries=2")
test_bad_rank(0)
test_bad_cases()
test_slots(0)
test_slots(2)
test_cores()
done_testing()
