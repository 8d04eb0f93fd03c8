"""A particle filter for stochastic volatility, with the parameters of Pitt and Shephard (1999).

x(t) = mu + rho (x(t-1) - mu) + sigma N(0, 1),    y(t) = exp(x(t) / 2) N(0, 1)
"""

import funcentric
import numpy
from numpy.typing import NDArray

Array = NDArray[numpy.float64]
MU, RHO, SIGMA = -1.02, 0.9702, 0.178
SPREAD = SIGMA / (1 - RHO**2) ** 0.5


def simulate(steps: int) -> tuple[Array, Array]:
    random, hidden = numpy.random.default_rng(1), [MU]
    for _ in range(steps):
        hidden.append(MU + RHO * (hidden[-1] - MU) + SIGMA * random.normal())
    x = numpy.array(hidden[1:])
    return x, numpy.exp(x / 2) * random.normal(size=steps)


def run_filter(returns: Array, particles: int, seed: int) -> funcentric.Evolution:
    def move(x: Array, step: int) -> Array:
        x[:] = MU + RHO * (x - MU) + SIGMA * funcentric.rng().standard_normal(len(x))
        log_likelihoods: Array = -0.5 * (
            x + returns[step] ** 2 * numpy.exp(-x) + numpy.log(2 * numpy.pi)
        )
        return log_likelihoods

    start = numpy.random.default_rng(seed).normal(MU, SPREAD, particles)
    observables = {"x": lambda x: x}
    return funcentric.evolve(
        start, move, len(returns), weighted=True, observables=observables, seed=seed
    )


if __name__ == "__main__":
    funcentric.launch()
    hidden, returns = simulate(200)
    result = run_filter(returns, 20000, seed=1)
    if funcentric.rank() == 0:
        print(f"log-likelihood {result.log_normalisers[-1]:.3f}")
        print(f"typical error in x {numpy.std(result.observables['x'] - hidden):.3f}")
