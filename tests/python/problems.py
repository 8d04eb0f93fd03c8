"""Sparse problems for Schwarz iterations, whose answers SciPy finds directly."""

import funcentric
import numpy
from scipy import sparse, spatial
from scipy.sparse.linalg import splu


def diffusion(conductivity, anisotropy=1.0):
    """-div(k grad u) on a grid, with natural sides."""
    n = len(conductivity)
    step, same = sparse.diags([-1.0, 1.0], [0, 1], (n - 1, n)), sparse.eye(n)
    gradients = sparse.kron(step, same), sparse.kron(same, step)
    return sum(
        weight * each.T @ sparse.diags(2 / (abs(each) @ (1 / conductivity.ravel()))) @ each
        for weight, each in zip((anisotropy, 1), gradients, strict=True)
    ).tocsr()


def triangles(n):
    """Linear elements for -laplacian u on n * n scattered points, without those on the edge."""
    grid = numpy.stack(numpy.meshgrid(*[numpy.arange(n + 2.0)] * 2), -1).reshape(-1, 2)
    inside = numpy.flatnonzero((grid % (n + 1) > 0).all(axis=1))
    random = numpy.random.default_rng(1)
    grid[inside] += random.uniform(-0.4, 0.4, (n * n, 2))
    corners = spatial.Delaunay(grid).simplices
    sides = grid[numpy.roll(corners, 1, 1)] - grid[numpy.roll(corners, -1, 1)]
    areas = abs(numpy.linalg.det(sides[:, :2])) / 2
    entries = sides @ sides.transpose(0, 2, 1) / (4 * areas[:, None, None])
    places = corners.repeat(3, 1).ravel(), numpy.tile(corners, 3).ravel()
    inside = random.permutation(inside)
    return sparse.csr_matrix((entries.ravel(), places))[inside][:, inside]


class Problem:
    """A u + cubic * u**3 = b. On a grid, the values that `is_free` leaves out stay as they are."""

    def __init__(self, matrix, shape=None, is_free=None, cubic=0.0, source=1.0):
        self.matrix, self.is_grid, self.cubic = matrix, shape is not None, cubic
        self.shape = shape or matrix.shape[:1]
        self.numbers = numpy.arange(matrix.shape[0]).reshape(self.shape)
        self.source = numpy.broadcast_to(source, self.shape).ravel()
        self.is_free = numpy.full(self.shape, not self.is_grid) if is_free is None else is_free
        if self.is_grid and is_free is None:
            self.is_free[1:-1, 1:-1] = True
        self.parts = {}

    def prepare(self, points, is_free):
        """Unknowns are the points whose neighbours are all here."""
        rows = self.matrix[points]
        local = rows[:, points]
        free = numpy.flatnonzero(is_free & (local.getnnz(axis=1) == rows.getnnz(axis=1)))
        square = local[free][:, free].tocsc()
        return free, local[free], square, splu(square), self.source[points[free]]

    def solve(self, u, part=None):
        if part is None:
            own = funcentric.subdomain()
            if own.index not in self.parts:
                region = own.region
                self.parts[own.index] = self.prepare(
                    self.numbers[region].ravel(), self.is_free[region].ravel()
                )
            part = self.parts[own.index]
        (free, rows, square, factors, source), values = part, u.reshape(-1)
        if self.cubic:  # one step of Newton's method
            factors = splu(square + sparse.diags(3 * self.cubic * values[free] ** 2).tocsc())
            source = source - self.cubic * values[free] ** 3
        values[free] += factors.solve(source - rows @ values)

    def answer(self):
        u, whole = numpy.zeros(self.shape), self.prepare(self.numbers.ravel(), self.is_free.ravel())
        for _ in range(40 if self.cubic else 3):
            self.solve(u, whole)
        return u

    def start(self, parts, overlap=4):
        self.parts = {}
        mesh = {} if self.is_grid else {"graph": self.matrix}
        return funcentric.Solution(numpy.zeros(self.shape), parts=parts, overlap=overlap, **mesh)

    def iterate(self, solution, threshold, most=300, test=None, **options):
        test = test or funcentric.error_convergence_test
        return funcentric.additive_Schwarz_iterations(
            self.solve, funcentric.communicate, None, most, threshold, solution, test, **options
        )


def error(solution, answer):
    return numpy.linalg.norm(solution.gather() - answer) / numpy.linalg.norm(answer)


def on_grid(conductivity, anisotropy=1.0, **options):
    return Problem(diffusion(conductivity, anisotropy), conductivity.shape, **options)


def with_square(n, contrast):
    conductivity = numpy.ones((n, n))
    conductivity[3 * n // 10 : 7 * n // 10, 3 * n // 10 : 7 * n // 10] = contrast
    return on_grid(conductivity)
