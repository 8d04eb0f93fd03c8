"""The three patterns on an OpenCL device alone, beside CPUs, and on one rank of two."""

import fcntl

from harness import AS_ON_A_CLUSTER, BUILD, WITH_DEVICE, done_testing, ok, run, scratch, skip
from patterns import PATTERNS, read

PROGRAM = BUILD / "tests/opencl/variants.test"


def solve(*arguments, env, **options):
    return read(run([PROGRAM, *arguments], env={**WITH_DEVICE, **env}, timeout=40, **options))


def tasks(seen, pattern):
    return [int(count) for count in getattr(seen, f"{pattern}_tasks").split()]


def agrees(seen):
    return all(getattr(seen, name, None) == getattr(on_cpus, name) for name in PATTERNS)


def uses_both(seen):
    # Filling blocks or fields is the CPU's anyway: 6 and 16 tasks at most.
    floors = {"sweep": 0, "population": 6, "schwarz": 16}
    return all(
        tasks(seen, name)[0] > floor and tasks(seen, name)[1] for name, floor in floors.items()
    )


on_cpus = solve(env={"STARPU_NOPENCL": "0"})
ok(
    on_cpus.devices == "0" and all(tasks(on_cpus, name)[1] == 0 for name in PATTERNS),
    "STARPU_NOPENCL=0 keeps everything on CPUs",
    on_cpus,
)

alone = solve(env={"STARPU_NCPU": "0"})
if "there are none" in alone.error:
    skip("variants", "no OpenCL device")
    done_testing()
ok(agrees(alone), "a device alone gives the CPU's results", alone)
ok(
    tasks(alone, "sweep")[0] == 0 and tasks(alone, "population") == [6, 6 * 12],
    "and ran every call and every step",
    alone,
)

both = solve(env={"STARPU_NCPU": "1"})
ok(
    agrees(both) and uses_both(both) and both.scheduler == "dmda",
    "CPU and device, by default",
    both,
)
for scheduler in ["eager", "lws"]:
    both = solve(env={"STARPU_NCPU": "1", "STARPU_SCHED": scheduler})
    ok(agrees(both) and uses_both(both), f"CPU and device, under {scheduler}", both)

second_rank = [":", "-np", 1, "env", "STARPU_NOPENCL=0", PROGRAM]
mixed = solve(*second_rank, ranks=1, env={"FUNCENTRIC_BALANCE": "shuffle"})
ok(
    agrees(mixed) and uses_both(mixed) and mixed.devices == "1",
    "ranks with and without a device work together, and trade blocks and subdomains",
    mixed,
)

broken = solve("this is not OpenCL", env={})
ok(
    agrees(broken) and broken.devices == "0" and "did not build" in broken.left_out,
    "a device on which the program fails to build is reported and left out",
    broken,
)

preload = {"LD_PRELOAD": str(BUILD / "tests/opencl/.libs/no_doubles.so")}
single = solve(env={**preload, "ASAN_OPTIONS": "verify_asan_link_order=0:detect_leaks=0"})
ok(
    agrees(single) and single.devices == "0" and "no double precision" in single.left_out,
    "so is a device with no double precision",
    single,
)

claims = scratch() / "claims"
exclusive = {**AS_ON_A_CLUSTER, "MOCK_DEVICE": str(claims)}
plain = run([BUILD / "tests/runtime/probe.test"], 2, {**WITH_DEVICE, **exclusive})
ok(
    "scheduler=eager" in plain.stdout and not claims.exists(),
    "a program with no variant opens no device, and keeps its scheduler",
    plain,
)
run(
    [BUILD / "tests/runtime/probe.test"],
    0,
    {**WITH_DEVICE, **exclusive, "STARPU_BUS_CALIBRATE": "1"},
)
ok(claims.exists(), "unless StarPU is told to measure the bus")
claims.unlink()
shared = solve(ranks=2, env=exclusive)
ok(
    agrees(shared) and shared.devices == "1" and claims.read_text() == "x",
    "of two ranks on a host, one opens its device",
    shared,
)
with claims.open() as another_job:
    fcntl.flock(another_job, fcntl.LOCK_EX)
    taken = solve(env=exclusive)
ok(
    agrees(taken) and "in use" in taken.left_out,
    "a device that another job holds is left out",
    taken,
)

example = [BUILD / "doc/examples/opencl_sweep.example"]
answers = [
    run(example, env={**WITH_DEVICE, **env})
    for env in [{"STARPU_NCPU": "0"}, {"STARPU_NOPENCL": "0"}]
]
# Eight million darts give a standard error of 0.0006.
ok(
    answers[0].stdout == answers[1].stdout
    and abs(float(answers[0].stdout.split()[-1]) - 3.14159) < 0.002,
    "the example finds the same pi on a device and on CPUs",
    answers,
)

done_testing()
