"""Core placement and the environment, seen from inside running calls."""

import os
import re
import resource
import signal
from collections import defaultdict
from pathlib import Path

from harness import BUILD, MPIRUN, done_testing, ok, run, scratch, skip

PROBE = BUILD / "tests/runtime/probe.test"
BIG_NODE = {"HWLOC_SYNTHETIC": "pack:1 core:16 pu:1"}


def probe(*prefix, style="threads", **options):
    result = run([*prefix, PROBE, style], **options)
    seen = defaultdict(list, stderr=result.stderr, status=result.returncode)
    for line in result.stdout.splitlines():
        name, value = line.split("=", 1)
        seen[name].append(value)
    return seen


def works(seen):
    return seen["status"] == 0 and len(seen["ran"]) == 100 and not seen["stderr"]


def core_of(cpu):
    return Path(f"/sys/devices/system/cpu/cpu{cpu}/topology/thread_siblings_list").read_text()


def cores_used(seen, rank):
    return {core_of(ran.split("@")[1]) for ran in seen["ran"] if ran.startswith(f"{rank}@")}


one_cpu_a_core = sorted({core_of(cpu): cpu for cpu in os.sched_getaffinity(0)}.values())
if len(one_cpu_a_core) < 2:
    skip("placement on two cores", "this machine has one")
else:
    first, second = one_cpu_a_core[:2]
    both = ["taskset", "-c", f"{first},{second}"]
    seen = probe(*both)
    ok(works(seen) and len(cores_used(seen, 0)) == 2, "one process uses both cores", seen)
    ok(not seen["advice"], "and gets no advice", seen)

    seen = probe("taskset", "-c", second)
    ok(cores_used(seen, 0) == {core_of(second)}, "a process stays inside its CPU set", seen)

    for name, prefix, env in [
        ("mpirun's binding", [], {}),
        ("STARPU_WORKERS_GETBIND=1", [], {"STARPU_WORKERS_GETBIND": "1"}),
        ("equal CPU sets", both, {}),
    ]:
        seen = probe(*prefix, ranks=2, env=env)
        used = [cores_used(seen, rank) for rank in range(2)]
        ok(
            works(seen) and all(used) and not used[0] & used[1],
            f"with {name}, two ranks work on different cores",
            seen,
        )

    seen = probe("--bind-to", "core", ranks=1)
    ok(
        works(seen) and "mpirun --bind-to none -np" in "".join(seen["advice"]),
        "a rank bound to one core is told how to use the rest",
        seen,
    )

seen = probe(env=BIG_NODE)
limit = int(seen["workers"][0])
if limit == 16:
    ok(not seen["advice"], "16 cores get 16 workers", seen)
else:
    advice = re.fullmatch(rf"{16 - limit} of 16 cores are idle.* -np (\d+)", seen["advice"][0])
    ok(advice, "on 16 cores, StarPU's limit on workers is explained", seen)
    seen = probe("--bind-to", "none", ranks=int(advice[1]), env=BIG_NODE)
    ok(
        sum(map(int, seen["workers"])) == 16 and not seen["advice"],
        "and the advised launch uses them all",
        seen,
    )

for style, env, used, line in [
    ("plain", {}, "1 of 16", "-np 16"),
    ("isolated", {}, "16 of 16", None),
    ("plain", {"SLURM_JOB_ID": "1", "SLURM_CPUS_ON_NODE": "2"}, "1 of 2", "--oversubscribe -np 2"),
    ("threads", {"SLURM_JOB_ID": "1", "SLURM_CPUS_ON_NODE": "2"}, "2 of 2", None),
]:
    seen = probe(style=style, env={**BIG_NODE, **env})
    advised = seen["advice"][0].endswith(f"none {line}") if seen["advice"] else line is None
    ok(seen["used"] == [used] and advised, f"{style} calls use {used} cores; advice: {line}", seen)

first = min(os.sched_getaffinity(0))
seen = probe("taskset", "-c", first, MPIRUN, "-np", 1, "--bind-to", "none", style="plain")
ok(
    seen["used"] == ["1 of 1"] and not seen["advice"],
    "cores beyond mpirun's own are not ours",
    seen,
)

for launcher, env in [
    ("another MPI's launcher", {"PMI_RANK": "1", "PMI_SIZE": "4"}),
    ("srun", {"SLURM_PROCID": "1", "SLURM_STEP_NUM_TASKS": "4"}),
]:
    said = "".join(probe(env=env)["error"])
    ok(
        f"{launcher} started 4 copies" in said and "--mpi=pmix" in said,
        f"{launcher} is refused",
        said,
    )
    ok(works(probe(env={**env, "FUNCENTRIC_COPIES": "1"})), "unless copies are wanted")
seen = probe(env={"PMI_RANK": "0", "PMI_SIZE": "1", "OMPI_MCA_pml": "none_such"})
ok(works(seen), "one rank needs no MPI", seen)

seen = probe(env={"STARPU_NCPU": "3", "STARPU_SCHED": "dmda"})
ok(
    works(seen) and seen["workers"] == ["3"] and seen["scheduler"] == ["dmda"],
    "STARPU_NCPU and STARPU_SCHED win over the defaults",
    seen,
)

seen = probe(env={"STARPU_NCPU": "2", "STARPU_WORKERS_CPUID": "0 0"})
ok(works(seen) and seen["cores"][0].isdigit(), "STARPU_WORKERS_CPUID wins too", seen)

for name, env, ranks, words in [
    ("an unknown scheduler", {"STARPU_SCHED": "fastest"}, 2, ["fastest", "eager", "dmda", "lws"]),
    ("a worker count in words", {"STARPU_NCPU": "two"}, 0, ["STARPU_NCPU", "two"]),
]:
    seen = probe(env=env, ranks=ranks)
    ok(
        seen["error"] and all(word in seen["error"][0] for word in words),
        f"{name} is an error that explains itself",
        seen,
    )

nowhere = scratch() / "a file"
nowhere.touch()
names = ["HOME", "STARPU_HOME", "STARPU_PERF_MODEL_DIR", "XDG_CACHE_HOME", "TMPDIR"]
seen = probe(env={name: str(nowhere / "folder") for name in names})
ok(works(seen), "no writable home is needed", seen)

home = scratch()
seen = probe(env={"HOME": str(home), "TMPDIR": str(home), "POCL_CACHE_DIR": str(scratch())})
ok(works(seen) and not list(home.iterdir()), "a run leaves no files behind", list(home.iterdir()))


def full_disk():
    signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))


seen = probe(preexec_fn=full_disk)
ok("set TMPDIR" in "".join(seen["error"]), "with no room anywhere, the start fails cleanly", seen)

for shape in "pack:1 core:2 pu:1", "pack:2 numa:2 core:4 pu:2":
    seen = probe(env={"STARPU_SILENT": "0", "HWLOC_SYNTHETIC": shape})
    ok(
        len(seen["ran"]) == 100 and "alibrat" not in seen["stderr"],
        f"{shape}: no bus is timed",
        seen,
    )

done_testing()
