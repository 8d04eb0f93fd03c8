"""`funcentric dmc` against exact results. The seeds are fixed and the bounds are three errors."""

import math
import statistics
from concurrent.futures import ThreadPoolExecutor

import harness
from harness import ok
from physics import PAIR, TEN, TEN_ALLOWANCE, check_energy, check_ideal_density
from runs import dmc

PORTABLE = {"FUNCENTRIC_KERNEL": "portable"}


def check_scatter(name, arguments, exact):
    with ThreadPoolExecutor(2) as pool:
        seeds = range(1, 31)
        env = {"STARPU_WORKERS_NOBIND": "1"}
        runs = list(pool.map(lambda seed: dmc(f"{arguments} --seed {seed}", env=env), seeds))
    energies = [run.energy for run in runs]
    stated = math.sqrt(statistics.fmean(run.energy_error**2 for run in runs))
    ratio = statistics.stdev(energies) / stated
    # The 0.5 % and 99.5 % points for 29 degrees of freedom.
    ok(0.67 < ratio < 1.35, f"{name}: 30 seeds scatter by {ratio:.2f} of the stated error")
    off = (statistics.fmean(energies) - exact) / (stated / math.sqrt(len(runs)))
    ok(abs(off) < 3, f"{name}: their mean is {off:.1f} of its errors from the exact energy")


run = check_energy("ideal gas, plain", "--no-importance", 1.5, 0.006)
check_ideal_density("plain", run, 1)
run = check_energy("ideal gas, guided", "--particles 3 --steps 2000", 4.5, 0)
check_ideal_density("guided", run, 3)
check_energy(
    "ideal gas in a flat trap, plain and portable",
    "--no-importance --particles 2 --lambda 2 --walkers 3000 --steps 1500 --timestep 0.05,0.1",
    4,
    0.01,
    env=PORTABLE,
)
for name, env in ("one particle in a flat trap, plain", {}), ("the same, portable", PORTABLE):
    arguments = "--no-importance --lambda 2 --walkers 3000 --steps 3000 --timestep 0.03"
    check_energy(name, arguments, 2, 0.005, env=env)
# The split step has the ground state 3 asinh(t / 2) / t. Uncorrected, 200 walkers lie 0.005 above.
check_energy(
    "the bias of a small population is removed",
    "--no-importance --walkers 200 --timestep 0.25 --steps 60000",
    12 * math.asinh(0.125),
    0.001,
)

for diameter, exact in PAIR.items():
    arguments = f"--particles 2 --scattering-length {diameter} --timestep 0.02,0.01 --steps 5000"
    run = check_energy(f"two of diameter {diameter}", arguments, exact, 0.004 * diameter)
alpha = run.timesteps[0]["alpha"]
# The variational energy, by quadrature, is least at 0.937.
ok(all(abs(value - 0.937) < 0.01 for value in alpha), "the trial function is tuned", alpha)
pair = "--particles 2 --scattering-length 0.433"
check_energy("the same, portable", f"{pair} --steps 5000", PAIR[0.433], 0.001, env=PORTABLE)
check_energy(
    "the same, plain",
    f"{pair} --no-importance --timestep 0.08 --walkers 4000 --steps 3000",
    PAIR[0.433],
    0.004,
)
check_energy(
    "ten of diameter 0.00433",
    "--particles 10 --scattering-length 0.00433 --walkers 300 --steps 5000",
    TEN,
    0.0001,
    TEN_ALLOWANCE,
)
# To first order a pair gains a sqrt(2 lambda / pi); the second order is a few times 1e-6.
check_energy(
    "two in a flat trap",
    "--particles 2 --scattering-length 0.00433 --lambda 2 --walkers 300 --steps 15000",
    4 + 0.00433 * math.sqrt(4 / math.pi),
    2e-5,
    1e-5,
)

# Terms with three particles have no exact case, but the two algorithms share none of them.
FOUR = "--particles 4 --scattering-length 0.433 --lambda 0.7 --timestep 0.02"
plain = dmc(f"{FOUR} --no-importance --walkers 4000 --steps 4000")
guided = dmc(f"{FOUR} --walkers 500 --steps 4000")
error = math.hypot(plain.energy_error, guided.energy_error)
ok(
    abs(plain.energy - guided.energy) < 3 * error < 0.05,
    f"four large spheres: plain {plain.energy:.3f}, guided {guided.energy:.3f}, +/- {error:.3f}",
)

check_scatter("two spheres", f"{pair} --walkers 100 --timestep 0.02 --steps 6000", PAIR[0.433])
harness.done_testing()
