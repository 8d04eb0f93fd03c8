"""Diffusion Monte Carlo in NumPy, for a potential of your own. Argument: the number of steps.

Here it is a quartic well, H = -laplacian / 2 + x^4 + y^4 + z^4, whose lowest energy is 2.00396.
"""

import sys

import funcentric
import numpy
from numpy.typing import NDArray

Array = NDArray[numpy.float64]
WALKERS, TIMESTEP = 20000, 0.01
STEPS = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
trial_energy = 2.0
energies: list[float] = []


def potential(x: Array) -> Array:
    squares = x * x
    return numpy.asarray(numpy.einsum("ij,ij->i", squares, squares))


def move(x: Array) -> Array:
    """Diffuses the walkers, and returns how many of each there should be on average."""
    before = potential(x)
    x += TIMESTEP**0.5 * numpy.random.standard_normal(x.shape)
    return numpy.exp(TIMESTEP * (trial_energy - (before + potential(x)) / 2))


def steer(energy: float, size: int) -> None:
    global trial_energy
    energies.append(energy)
    trial_energy = energy - numpy.log(size / WALKERS)


def observe(census: funcentric.Census) -> None:
    steer(census.observables["energy"], census.new_size)


funcentric.launch()
numpy.random.seed(1)
x = numpy.random.normal(0, 0.7, (WALKERS, 3))
funcentric.evolve(x, move, STEPS, observables={"energy": potential}, observe=observe)
if funcentric.rank() == 0:
    print(f"energy {numpy.mean(energies[STEPS // 4 :]):.4f}")
