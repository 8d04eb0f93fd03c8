"""-laplacian u = f on the unit square, by a serial solver on overlapping subdomains."""

import funcentric
import numpy
from numpy.typing import NDArray

Array = NDArray[numpy.float64]


def sine_modes(points: int) -> tuple[Array, Array]:
    """The eigenvectors and eigenvalues of the second difference (-1, 2, -1)."""
    k = numpy.arange(1, points + 1)
    angles = numpy.pi * k / (points + 1)
    vectors = (2 / (points + 1)) ** 0.5 * numpy.sin(numpy.outer(k, angles))
    return vectors, 2 - 2 * numpy.cos(angles)


def solve_poisson(u: Array, f: Array, h: float) -> None:
    """The serial code: fills the inside of u from the values on its edge, with five points."""
    u[1:-1, 1:-1] = 0
    source = h**2 * f[1:-1, 1:-1] + u[:-2, 1:-1] + u[2:, 1:-1] + u[1:-1, :-2] + u[1:-1, 2:]
    (rows, row_values), (columns, column_values) = map(sine_modes, source.shape)
    amplitudes = rows @ source @ columns / numpy.add.outer(row_values, column_values)
    u[1:-1, 1:-1] = rows @ amplitudes @ columns


funcentric.launch()
POINTS = 65
x, y = numpy.meshgrid(numpy.linspace(0, 1, POINTS), numpy.linspace(0, 1, POINTS))
exact = x * (1 - x) * y * (1 - y)
f = 2 * (x * (1 - x) + y * (1 - y))


def subdomain_solve(u: Array) -> None:
    solve_poisson(u, f[funcentric.subdomain().region], 1 / (POINTS - 1))


solution = funcentric.Solution(numpy.zeros_like(f), parts=(2, 3))
test = funcentric.error_convergence_test
report = funcentric.additive_Schwarz_iterations(
    subdomain_solve, funcentric.communicate, None, 200, 1e-8, solution, test, acceleration=20
)
error = numpy.abs(solution.gather() - exact).max()
if funcentric.rank() == 0:
    print(f"{report.iterations} iterations, largest error {error:.1e}")
