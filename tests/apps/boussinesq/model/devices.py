"""The model on an OpenCL device, alone and beside CPUs, against exact answers and the CPU's."""

import math

from harness import BUILD, WITH_DEVICE, done_testing, funcentric, ok, run, scratch, skip

PROGRAM = BUILD / "tests/apps/boussinesq/model/show_physics"
# Each of the 10 steps may add the tolerance, 1e-8 of a 2 m hump, to the error of either run.
ALLOWED = 2 * 10 * 1e-8 * 2


def physics(env):
    return run([PROGRAM], env={**WITH_DEVICE, **env}, timeout=100)


def read(result):
    lines = map(str.split, result.stdout.splitlines() if result.returncode == 0 else [])
    return {name: [float(word) for word in words] for name, *words in lines}


def distance(ours, theirs):
    """NaN stands for land, or a wave that has not come, and must be in the same cells."""
    return max(
        (0 if math.isnan(a) and math.isnan(b) else math.inf) if math.isnan(a - b) else abs(a - b)
        for a, b in zip(ours, theirs, strict=True)
    )


def check(name, result, uses_cpus):
    seen = read(result)
    if not ok(seen.keys() == on_cpus.keys(), f"{name} runs", [result.stdout[-500:], result.stderr]):
        return
    cpu, device = seen["tasks"]
    ok(device > 0 and (cpu > 0) == uses_cpus, f"{cpu:.0f} CPU tasks and {device:.0f} device tasks")
    order = math.log2(seen["errors"][0] / seen["errors"][1])
    ok(abs(order - 2) < 0.15, f"the manufactured solution has order {order:.2f}")
    ok(seen["drift"][0] < 1e-13, f"mass drifts by {seen['drift'][0]:.1e} at a tolerance of 1e-3")
    for field in "surface", "highest", "arrival":
        apart = distance(seen[field], on_cpus[field])
        ok(apart < ALLOWED, f"among islands, {field} is within {apart:.1e} of the CPU's")
    ok(seen["blow_up"] == on_cpus["blow_up"], "a shelf drains at the CPU's step and place")


alone = physics({"STARPU_NCPU": "0"})
if "there are none" in alone.stdout:
    skip("the OpenCL kernels", "no OpenCL device")
    done_testing()
on_cpus = read(physics({"STARPU_NCPU": "1", "STARPU_NOPENCL": "0"}))
ok(on_cpus["tasks"][1] == 0, "STARPU_NOPENCL=0 keeps everything on CPUs")
check("a device alone", alone, uses_cpus=False)
# This policy sends tasks to the device however slow it is.
both = physics({"STARPU_NCPU": "1", "STARPU_SCHED": "random"})
check("a device beside a CPU", both, uses_cpus=True)

single = {
    "LD_PRELOAD": str(BUILD / "tests/opencl/.libs/no_doubles.so"),
    "ASAN_OPTIONS": "verify_asan_link_order=0:detect_leaks=0",
}
arguments = ["--case", "solitary", "--steps", 2, "--out", scratch() / "waves"]
result = funcentric("boussinesq", *arguments, env={**WITH_DEVICE, **single})
ok(
    result.returncode == 0 and "no double precision" in result.stderr,
    "the command reports a device that it leaves out",
    result,
)
done_testing()
