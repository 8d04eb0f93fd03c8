"""The OpenCL kernels of `funcentric dmc` against exact results, alone and beside a CPU."""

import harness
from harness import ok
from physics import PAIR, TEN, TEN_ALLOWANCE, check_energy, check_ideal_density
from runs import dmc

ALONE = {**harness.WITH_DEVICE, "STARPU_NCPU": "0"}
# Other schedulers may starve a worker that is slow or short of a core. This one never does.
BESIDE = {**harness.WITH_DEVICE, "STARPU_SCHED": "random"}
TWO = "--particles 2 --scattering-length 0.433"
SHORT = "--walkers 100 --blocks 4 --tuning 0 --warmup 0 --steps 20"


def check_both_algorithms(where, **options):
    def check(name, arguments, exact, largest_error, allowance=0):
        return check_energy(
            f"{where}, {name}", arguments, exact, largest_error, allowance, **options
        )

    blocks = "--blocks 1" if options["env"] is ALONE else "--blocks 2"
    runs = [
        check(
            "ideal gas, plain",
            f"--no-importance --walkers 500 --timestep 0.1 --steps 1500 {blocks}",
            1.5,
            0.008,
        ),
        check(
            "two spheres",
            f"{TWO} --walkers 120 --timestep 0.04 --steps 2500 {blocks}",
            PAIR[0.433],
            0.002,
        ),
        check(
            "the same, plain",
            f"{TWO} --no-importance --walkers 500 --timestep 0.08 --steps 1500 {blocks}",
            PAIR[0.433],
            0.02,
        ),
    ]
    check_ideal_density(where, runs[0], 1)
    return runs


if not dmc(f"{TWO} {SHORT}", env=BESIDE).tasks_opencl:
    harness.skip("the OpenCL kernels", "no OpenCL device")
    harness.done_testing()

runs = check_both_algorithms("a device alone", env=ALONE, workers=None)
# A CPU only fills the block.
ok(all(run.tasks_cpu <= 1 and run.tasks_opencl > 1000 for run in runs), "it ran every step", runs)
ten = "--particles 10 --scattering-length 0.00433 --walkers 60 --timestep 0.02 --steps 2000"
check_energy(
    "ten spheres", f"{ten} --blocks 1", TEN, 0.0003, TEN_ALLOWANCE, env=ALONE, workers=None
)
# To first order a pair gains a sqrt(2 lambda / pi), as in validation.py.
flat = "--particles 2 --scattering-length 0.00433 --lambda 2 --walkers 100 --timestep 0.02"
check_energy(
    "two in a flat trap", f"{flat} --steps 2000", 4.004886, 1e-4, 1e-5, env=ALONE, workers=None
)

# The scheduler's choices make each of these a new sample, whatever the seed. At three error bars
# one `make check` in fifty would fail by chance.
runs = check_both_algorithms("beside a CPU", env=BESIDE, bars=4.5)
ok(all(min(run.tasks_cpu, run.tasks_opencl) > 50 for run in runs), "both ran steps", runs)

kept_off, plain_cpu = dmc(f"{TWO} {SHORT} --cpu-only", env=BESIDE), dmc(f"{TWO} {SHORT}")
ok(
    kept_off.tasks_opencl == 0 and kept_off.energy == plain_cpu.energy,
    "--cpu-only gives the bits of a machine with no device",
    (kept_off, plain_cpu),
)

no_doubles = {
    "LD_PRELOAD": str(harness.BUILD / "tests/opencl/.libs/no_doubles.so"),
    "ASAN_OPTIONS": "verify_asan_link_order=0:detect_leaks=0",
}
left_out = dmc(f"{TWO} {SHORT}", env={**BESIDE, **no_doubles})
ok(
    "is left out: it has no double" in left_out.stderr and left_out.energy == plain_cpu.energy,
    "a device that cannot run the kernels is left out with a warning",
    left_out,
)
harness.done_testing()
