"""The coarse level and the honest tests, against SciPy's direct solves. Argument: all or quick."""

import sys
import warnings
import zlib

import funcentric
import numpy
from problems import Problem, diffusion, error, on_grid, triangles, with_square
from scipy import sparse
from scipy.sparse.linalg import cg

N = 48
ONES = numpy.ones((N, N))


def passed(name, solution=None):
    bits = f" [{zlib.crc32(solution.gather()):08x}]" if solution else ""
    if funcentric.rank() == 0:
        print(name + bits, flush=True)


def check_coarse(name, problem, parts, most, answer=None, **options):
    solution = problem.start(parts, options.pop("overlap", 4))
    report = problem.iterate(solution, 1e-8, most, coarse=True, **options)
    answer = problem.answer() if answer is None else answer
    assert report.converged and error(solution, answer) < 1e-8, (name, report)
    assert report.iterations + report.setup_rounds <= 60, (name, report.setup_rounds)
    passed(f"{name}: {report.iterations} iterations", solution)


class Inexact(Problem):
    """Conjugate gradients that gain two digits, which is not even linear in its input."""

    def solve(self, u, part=None):
        own, values = funcentric.subdomain(), u.reshape(-1)
        if own.index not in self.parts:
            self.parts[own.index] = self.prepare(own.region, True)
        free, rows, square, _, source = self.parts[own.index]
        residual = source - rows @ values
        values[free] += cg(square, residual, atol=1e-2 * numpy.linalg.norm(residual))[0]


def check_two_fields():
    """Two reacting species, and a third field that is only data."""
    one = diffusion(ONES)
    matrix = (
        sparse.kron(numpy.diag([1, 5]), one)
        + sparse.kron([[1, -1], [-1, 1]], sparse.eye(N * N)) / 50
    )
    free = numpy.zeros((2, N, N), bool)
    free[:, 1:-1, 1:-1] = True
    problem, parts = Problem(matrix.tocsr(), free.shape, free), {}

    def solve(u):
        own = funcentric.subdomain()
        region = ..., *own.region
        if own.index not in parts:
            parts[own.index] = problem.prepare(
                problem.numbers[region].ravel(), free[region].ravel()
            )
        problem.solve(u[:2], parts[own.index])

    solution = funcentric.Solution(numpy.array([0 * ONES, 0 * ONES, 7 * ONES]), fields=3, parts=4)
    test = funcentric.error_convergence_test
    report = funcentric.additive_Schwarz_iterations(
        solve, funcentric.communicate, None, 20, 1e-8, solution, test, coarse=True
    )
    assert report.converged and error(solution, numpy.array([*problem.answer(), 7 * ONES])) < 1e-8
    passed("several fields", solution)


def check_natural_sides():
    source = numpy.random.default_rng(1).normal(size=(N, N))
    problem = on_grid(ONES, is_free=ONES > 0, source=source - source.mean())

    def residual(u):
        free, rows, _, _, source = problem.parts.get(funcentric.subdomain().index) or prepared()
        values, scale = numpy.zeros((2, u.size))
        values[free], scale[free] = source - rows @ u.ravel(), source
        return values.reshape(u.shape), scale.reshape(u.shape)

    def prepared():
        return problem.prepare(problem.numbers[funcentric.subdomain().region].ravel(), True)

    solution, test = problem.start(6), funcentric.residual_convergence_test
    report = problem.iterate(solution, 1e-9, 25, test, coarse=True, residual=residual)
    left = numpy.linalg.norm(problem.matrix @ solution.gather().ravel() - problem.source)
    left /= numpy.linalg.norm(problem.source)
    assert report.converged and abs(left / report.residual - 1) < 0.01, report
    passed("only natural sides, and the residual test", solution)


def check_graphs():
    matrix = triangles(12)
    solution = funcentric.Solution(
        numpy.zeros(144), graph=matrix, partition=numpy.arange(144) % 3, overlap=1
    )
    solution.scatter(numpy.arange(144) if funcentric.rank() == 0 else None)

    def look(u):
        part = funcentric.subdomain()
        assert (u == part.region).all() and (part.region[part.owned] % 3 == part.index).all()
        assert set(matrix[part.region[part.inner]].indices) == set(part.region)

    solution.for_each(look)
    for wrong in (
        {"graph": matrix[:9]},
        {"graph": matrix, "partition": [0.5] * 144},
        {"graph": matrix, "parts": 145},
    ):
        try:
            funcentric.Solution(numpy.zeros(144), **wrong)
        except (ValueError, TypeError, funcentric.Error):
            continue
        raise AssertionError(wrong)
    passed("a partition of one's own, and scatter")


def check_honesty():
    problems = {
        "smooth": on_grid(ONES),
        "anisotropic": on_grid(ONES, 1e-3),
        "nonlinear": on_grid(ONES, cubic=1e-5),
        **{f"a jump of {jump:g}": with_square(N, jump) for jump in (1e-6, 1e2, 1e4, 1e6)},
    }
    for name, problem in problems.items():
        answer = problem.answer()
        for options in {}, {"acceleration": 3}, {"acceleration": 20}, {"coarse": True}:
            for threshold in 1e-3, 1e-8:
                solution = problem.start(3)
                report = problem.iterate(solution, threshold, 100, **options)
                # Plain iterations may be too slow, as long as they say so.
                is_honest = report.converged and error(solution, answer) < 10 * threshold
                assert is_honest or not (options or report.converged), (name, options, threshold)
                solution.close()
        passed(f"{name}: converged means near the answer")


def check_warning():
    for contrast, threshold, warns in (1e4, 1e-8, True), (1e6, 1e-8, True), (1, 1e-18, False):
        problem, test = with_square(N, contrast), funcentric.simple_convergence_test
        with warnings.catch_warnings(record=True) as heard:
            warnings.simplefilter("always")
            solution, _, converged = problem.iterate(
                problem.start(4), threshold, test=test, acceleration=20
            )
        assert converged and bool(heard) == warns == (error(solution, problem.answer()) > 1e-3)
    passed("the paper's test warns when it stops far from the answer")


check_graphs()
check_two_fields()
check_natural_sides()
check_coarse("a mesh of triangles", Problem(triangles(N)), 12, 25)
check_coarse("a strongly nonlinear problem", on_grid(ONES, cubic=1e-3), 6, 25)
check_coarse("inexact solves", Inexact(triangles(N)), 12, 25, Problem(triangles(N)).answer())
x, y = numpy.indices((N, N))
check_coarse("a basis of one's own", on_grid(ONES), 4, 25, coarse_basis=[ONES, x, y], overlap=2)
if sys.argv[1] == "all":
    check_honesty()
    check_warning()
    for problem, counts in (
        (on_grid(numpy.ones((256, 256))), (2, 4, 16)),
        (Problem(triangles(128)), (4, 256)),
    ):
        answer = problem.answer()
        for parts in counts:
            check_coarse(f"Poisson on {problem.shape} in {parts} parts", problem, parts, 25, answer)
