"""Additive Schwarz iterations, on a Solution or on one plain array a rank."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy

from . import _c
from ._errors import Error, NumericalError
from ._guard import Guard, accepts, guarded
from ._pickling import fingerprint
from ._solution import Solution, collective, visiting


class SchwarzReport(NamedTuple):
    solution: Any
    iterations: int
    converged: bool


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

    def on_subdomains(self, guard: Guard, solution: Solution, acceleration: int) -> SchwarzReport:
        c = guard.runtime.c
        exchange = test = None
        if self.communicate is not communicate:
            exchange = guard.callback(_c.Callback, lambda _handle: self.communicate(solution))
        if self.convergence_test is not simple_convergence_test:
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
            ctypes.byref(_c.SchwarzOptions(acceleration=acceleration)),
        )
        guard.settle(status)
        report = c.fnc_solution_report(solution._handle)[0]
        return SchwarzReport(solution, report.iterations, bool(report.converged))

    def _solve_part(self, solution: Solution, handle: int) -> None:
        with visiting(handle, solution.shape) as part:
            result = self.solve(solution.local)
            if numpy.shape(result) != part.shape:
                raise ValueError(
                    f"subdomain_solve gave the shape {numpy.shape(result)}, "
                    f"but subdomain {part.index} has {part.shape}"
                )
            numpy.copyto(solution.local, result)

    def _test_everywhere(self, guard: Guard, solution: Solution, *arguments: Any) -> int:
        _user, _latest, previous, threshold, converged = arguments

        def test(handle: int, verdict: Any) -> None:
            with visiting(handle, solution.shape) as part:
                holds = self.convergence_test(solution.local, part._values(previous), threshold)
                verdict[0] = bool(holds)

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
) -> SchwarzReport:
    """Repeats set_BC, subdomain_solve and communicate until convergence_test holds everywhere.

    subdomain_solve takes the subdomain's array, or nothing. It returns the new values, or None if
    it has worked in place. Reaching max_iter is not an error: the report says what happened.
    """
    run = _Schwarz(subdomain_solve, communicate, set_BC, max_iter, threshold, convergence_test)
    if acceleration and not isinstance(solution, Solution):
        raise ValueError("acceleration needs a funcentric.Solution")
    with guarded() as guard:
        if isinstance(solution, Solution):
            return run.on_subdomains(guard, solution, acceleration)
        return run.on_ranks(guard, solution)
