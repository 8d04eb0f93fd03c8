"""The plain algorithm of `funcentric dmc` for one particle, in NumPy: dmc_numpy.py WALKERS STEPS.

Prints the walker steps a second and the last energy. Like the command it works in single
precision with a cheap generator, and takes the density every 30 steps.
"""

import math
import sys
import time

import numpy as np

TIMESTEP, RECOVERY_TIME, SHELLS, RADIUS = 0.01, 0.5, 50, 4

target, steps = map(int, sys.argv[1:])
started = time.perf_counter()
random = np.random.Generator(np.random.SFC64(1))
positions = random.standard_normal((3, target), np.float32) * math.sqrt(0.5)
squares = np.einsum("ij,ij->j", positions, positions)
reference = trial = 1.5
density = np.zeros(SHELLS + 1)
walker_steps = 0
for step in range(steps):
    count = squares.size
    moves = random.standard_normal((3, count), np.float32)
    moves *= math.sqrt(TIMESTEP)
    positions += moves
    new_squares = np.einsum("ij,ij->j", positions, positions)
    weights = np.exp(TIMESTEP * trial - TIMESTEP / 4 * (squares + new_squares))
    energy = trial - math.log(weights.mean()) / TIMESTEP
    copies = (weights + random.random(count, np.float32)).astype(np.intp)
    parents = np.repeat(np.arange(count), copies)
    positions, squares = positions.take(parents, axis=1), new_squares.take(parents)
    if step % 30 == 0:
        shells = np.minimum(np.sqrt(squares) * (SHELLS / RADIUS), SHELLS).astype(np.intp)
        density += np.bincount(shells, np.exp(-squares / 2), SHELLS + 1)
    reference += (energy - reference) * 4 / (step + 4)
    trial = reference - math.log(squares.size / target) / RECOVERY_TIME
    walker_steps += count
print(walker_steps / (time.perf_counter() - started), energy)
