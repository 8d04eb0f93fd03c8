"""Diffusion Monte Carlo of one particle with H = -laplacian + r^2, whose lowest energy is 3."""

import funcentric
import numpy
from numpy.typing import NDArray

Array = NDArray[numpy.float64]
WALKERS, STEPS, WARMUP, TIMESTEP = 1000, 320, 50, 0.05


def potential(positions: Array) -> Array:
    return numpy.asarray((positions**2).sum(axis=1))


class Walkers:
    def __init__(self, count: int) -> None:
        self.positions: Array = funcentric.rng().normal(size=(count, 3))
        self.markers: list[int] = []
        self.trial_energy = 0.0

    def __len__(self) -> int:
        return len(self.positions)

    def move(self) -> None:
        """Diffuses with variance 2 dt, and weighs by exp(-(mean potential - trial energy) dt)."""
        random, before = funcentric.rng(), potential(self.positions)
        self.positions += random.normal(0, (2 * TIMESTEP) ** 0.5, self.positions.shape)
        excess = (before + potential(self.positions)) / 2 - self.trial_energy
        weights = numpy.exp(-excess * TIMESTEP)
        self.markers = (weights + random.random(len(self))).astype(int).tolist()

    def get_marker(self, walker: int) -> int:
        return self.markers[walker]

    def append(self, walker: int, nchilds: int) -> None:
        self.paste_slice(self.positions[[walker] * nchilds])

    def delete(self, walker: int) -> None:
        self.positions[walker] = self.positions[-1]
        self.positions = self.positions[:-1]

    def sample_observables(self) -> Array:
        """Sums, not means, so that those of the blocks can be added."""
        return numpy.array([potential(self.positions).sum(), len(self)])

    def finalize_timestep(self, old_size: int, new_size: int) -> None:
        """Steers the population towards its first size."""
        pull = numpy.log(old_size / new_size) + 0.05 * numpy.log(WALKERS / new_size)
        self.trial_energy += 0.1 * pull / TIMESTEP

    def cut_slice(self, keep: int) -> Array:
        self.positions, rest = self.positions[:keep], self.positions[keep:]
        return rest

    def paste_slice(self, positions: Array) -> None:
        self.positions = numpy.concatenate([self.positions, positions])


def initialize(block: int, blocks: int) -> tuple[Walkers, int]:
    return Walkers(funcentric.simple_partitioning(WALKERS, blocks)[block]), STEPS


def finalize(steps: list[Array]) -> None:
    total_potential, walkers = numpy.sum(steps[WARMUP:], axis=0)
    print(f"energy {total_potential / walkers:.4f}")


funcentric.launch()
funcentric.time_integration(
    initialize, funcentric.do_timestep, finalize, blocks=4, combine=sum, seed=1
)
