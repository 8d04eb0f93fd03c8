"""Which parabolas a x^2 + b x + 5 dip below zero between x = 0 and 10?

Run it as `python3 parabola.py` on all cores, or under mpirun on many nodes.
"""

import funcentric
import numpy
from numpy.typing import NDArray

Array = NDArray[numpy.float64]


def initialize() -> list[tuple[list[Array], dict[str, float]]]:
    x, coefficients = numpy.linspace(0, 10, 50), numpy.linspace(-1, 1, 100)
    return [([x], {"a": a, "b": b, "c": 5}) for a in coefficients for b in coefficients]


def lowest_value(x: Array, a: float, b: float, c: float) -> float:
    return float(numpy.min(a * x**2 + b * x + c))


def finalize(lowest_values: list[float]) -> None:
    print(sum(value < 0 for value in lowest_values), "parabolas dip below zero")


funcentric.solve_problem(initialize, lowest_value, finalize)
