"""Additive Schwarz iterations, on a Solution or on one plain array a rank."""

import ctypes
import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy
from numpy.typing import ArrayLike

from . import _c
from ._errors import Error, NumericalError
from ._guard import Guard, accepts, guarded
from ._pickling import fingerprint
from ._solution import Solution, _of_each_field, collective
from ._subdomain import visiting


class _Outcome(NamedTuple):
    solution: Any
    iterations: int
    converged: bool


class SchwarzReport(_Outcome):
    """It unpacks as (solution, iterations, converged). The rest needs a Solution."""

    estimated_error: float = math.inf
    residual: float = 0.0
    setup_rounds: int = 0


def communicate(solution: Any) -> None:
    """Copies a Solution's overlaps from their owners. A plain array has none."""
    with collective() as guard:
        runtime = guard.runtime
        if isinstance(solution, Solution):
            guard.settle(runtime.c.fnc_communicate(None, solution._handle))
        elif runtime.ranks > 1:
            own = fingerprint([solution])
            if not runtime.least(runtime.broadcast(own) == own):
                raise Error(
                    "the ranks hold different arrays, whose neighbours are unknown: "
                    "pass a funcentric.Solution, or a communicate of your own"
                )


def simple_convergence_test(solution: Any, solution_prev: Any, threshold: float = 1e-3) -> bool:
    """Whether |solution - solution_prev|^2 / |solution|^2 < threshold, or nothing changed.

    The norms are squared, so 1e-3 allows a change of 3 %. The iterations go on until the test
    holds on every subdomain.
    """
    step = numpy.subtract(solution, solution_prev)
    change, norm = numpy.vdot(step, step).real, numpy.vdot(solution, solution).real
    if not numpy.isfinite(change):
        raise NumericalError("the solution has a NaN or an infinity")
    return bool(change == 0 or change < threshold * norm)


def error_convergence_test(solution: Any, solution_prev: Any, threshold: float) -> bool:
    """Pass it as convergence_test, and the threshold is a relative error, not squared."""
    raise TypeError("error_convergence_test is only for the iterations on a funcentric.Solution")


def residual_convergence_test(solution: Any, solution_prev: Any, threshold: float) -> bool:
    """Pass it as convergence_test, and the threshold bounds the norm of your `residual`."""
    raise TypeError("residual_convergence_test is only for the iterations on a funcentric.Solution")


_READY_TESTS = simple_convergence_test, error_convergence_test, residual_convergence_test


def _add_residual(solution: Solution, residual: Callable[[Any], Any], *arguments: Any) -> None:
    handle, squares = arguments
    with visiting(handle, solution._mesh) as part:
        given = residual(solution.local)
        for place, values in enumerate(given if isinstance(given, tuple) else [given]):
            owned = numpy.asarray(values)[_of_each_field(part.owned)]
            if place > 1 or owned.shape != solution.local[_of_each_field(part.owned)].shape:
                raise ValueError("residual must give one or two arrays of the subdomain's shape")
            squares[place] = numpy.square(owned).sum()


def _basis(vectors: Sequence[ArrayLike], solution: Solution) -> Solution:
    if len(vectors) == 0 or any(numpy.shape(vector) != solution.shape for vector in vectors):
        raise ValueError(f"coarse_basis must list arrays of the shape {solution.shape}")
    fields = numpy.array(vectors).reshape(-1, *solution._mesh)
    return Solution(fields, like=solution, fields=len(fields))


def _warn_if_far(report: SchwarzReport, threshold: float) -> None:
    """The threshold bounds a squared change, which is easily taken for the error."""
    if report.converged and report.estimated_error > max(10 * threshold, 1e-5):
        size = report.estimated_error
        warnings.warn(
            "the change is below the threshold, but the relative error "
            + (f"may be {size:.0e} or more" if size < math.inf else "is still unknown")
            + ". Pass convergence_test=funcentric.error_convergence_test to bound the error",
            RuntimeWarning,
            stacklevel=3,
        )


@dataclass
class _Schwarz:
    subdomain_solve: Callable[..., Any]
    communicate: Callable[[Any], object]
    set_BC: Callable[[Any], object] | None
    max_iter: int
    threshold: float
    convergence_test: Callable[[Any, Any, float], object]

    def __post_init__(self) -> None:
        self.takes_values = not accepts(self.subdomain_solve, 0)

    def solve(self, values: Any) -> Any:
        if self.set_BC:
            self.set_BC(values)
        result = self.subdomain_solve(values) if self.takes_values else self.subdomain_solve()
        return values if result is None else result

    def on_ranks(self, guard: Guard, start: Any) -> SchwarzReport:
        """Each rank is one subdomain, so there is nothing to schedule."""
        values, iterations, converged = start, 0, False
        while iterations < self.max_iter and not converged:
            previous = guard.everywhere(values.copy)
            values = guard.everywhere(partial(self.solve, values))
            guard.everywhere(partial(self.communicate, values))
            test = partial(self.convergence_test, values, previous, self.threshold)
            converged = bool(guard.runtime.least(bool(guard.everywhere(test))))
            iterations += 1
        if isinstance(start, numpy.ndarray) and start.shape == numpy.shape(values):
            numpy.copyto(start, values)
        return SchwarzReport(values, iterations, converged)

    def on_subdomains(self, guard: Guard, solution: Solution, options: Any) -> SchwarzReport:
        c = guard.runtime.c
        exchange = test = None
        if self.communicate is not communicate:
            exchange = guard.callback(_c.Callback, lambda _handle: self.communicate(solution))
        if self.convergence_test in _READY_TESTS:
            test = getattr(c, f"fnc_{self.convergence_test.__name__}")
        else:
            test = _c.ConvergenceTest(partial(self._test_everywhere, guard, solution))
        status = c.fnc_additive_schwarz_iterations(
            guard.callback(_c.Callback, partial(self._solve_part, solution)),
            exchange,
            None,
            self.max_iter,
            self.threshold,
            solution._handle,
            test,
            None,
            ctypes.byref(options),
        )
        guard.settle(status)
        latest = c.fnc_solution_report(solution._handle)[0]
        report = SchwarzReport(solution, latest.iterations, bool(latest.converged))
        report.estimated_error, report.residual = latest.estimated_error, latest.residual
        report.setup_rounds = latest.setup_rounds
        return report

    def _solve_part(self, solution: Solution, handle: int) -> None:
        with visiting(handle, solution._mesh) as part:
            result = self.solve(solution.local)
            if numpy.shape(result) != solution.local.shape:
                raise ValueError(
                    f"subdomain_solve gave the shape {numpy.shape(result)}, "
                    f"but subdomain {part.index} has {solution.local.shape}"
                )
            numpy.copyto(solution.local, result)

    def _test_everywhere(self, guard: Guard, solution: Solution, *arguments: Any) -> int:
        _user, _latest, previous, threshold, converged = arguments

        def test(handle: int, verdict: Any) -> None:
            with visiting(handle, solution._mesh) as part:
                before = part._values(previous, solution._fields)
                verdict[0] = bool(self.convergence_test(solution.local, before, threshold))

        least, callback = ctypes.c_double(), guard.callback(_c.Reduce, test)
        status: int = guard.runtime.c.fnc_reduce(
            solution._decomposition, callback, None, _c.MIN, 1, ctypes.byref(least)
        )
        converged[0] = least.value == 1
        return status


def additive_Schwarz_iterations(
    subdomain_solve: Callable[..., Any],
    communicate: Callable[[Any], object],
    set_BC: Callable[[Any], object] | None,
    max_iter: int,
    threshold: float,
    solution: Any,
    convergence_test: Callable[[Any, Any, float], object] = simple_convergence_test,
    *,
    acceleration: int = 0,
    coarse: bool = False,
    coarse_basis: Sequence[ArrayLike] | None = None,
    renew: bool = False,
    trusted_change: float = 0,
    residual: Callable[[Any], Any] | None = None,
) -> SchwarzReport:
    """Repeats set_BC, subdomain_solve and communicate until convergence_test holds everywhere.

    subdomain_solve takes the subdomain's array, or nothing. It returns the new values, or None if
    it has worked in place. Reaching max_iter is not an error: the report says what happened.
    """
    run = _Schwarz(subdomain_solve, communicate, set_BC, max_iter, threshold, convergence_test)
    if not isinstance(solution, Solution):
        if (
            acceleration
            or coarse
            or coarse_basis is not None
            or convergence_test in _READY_TESTS[1:]
        ):
            raise ValueError(
                "acceleration, a coarse level and these tests need a funcentric.Solution"
            )
        with guarded() as guard:
            return run.on_ranks(guard, solution)
    options = _c.SchwarzOptions(
        acceleration=acceleration, coarse=coarse, renew=renew, trusted_change=trusted_change
    )
    with ExitStack() as stack:
        if coarse_basis is not None:
            options.coarse_basis = stack.enter_context(
                closing(_basis(coarse_basis, solution))
            )._handle
        with guarded() as guard:
            if residual:
                options.residual = guard.callback(
                    _c.Reduce, partial(_add_residual, solution, residual)
                )
            report = run.on_subdomains(guard, solution, options)
    if convergence_test is simple_convergence_test and guard.runtime.rank == 0:
        _warn_if_far(report, threshold)
    return report
