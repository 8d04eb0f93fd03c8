/* The ready-made convergence tests. */
#include "lib/mesh/mesh.h"

#include <math.h>

int fnc_simple_convergence_test(void *user, fnc_solution *solution, fnc_solution *previous,
                                double threshold, int64_t *converged) {
    (void)user, (void)previous;
    double change = solution->report.largest_relative_change;
    *converged = change < threshold || change == 0;
    return FNC_OK;
}

int fnc_global_convergence_test(void *user, fnc_solution *solution, fnc_solution *previous,
                                double threshold, int64_t *converged) {
    (void)user, (void)previous;
    double change = solution->report.change;
    *converged = change < threshold * solution->report.norm || change == 0;
    return FNC_OK;
}

int fnc_error_convergence_test(void *user, fnc_solution *solution, fnc_solution *previous,
                               double threshold, int64_t *converged) {
    (void)user, (void)previous;
    double error = solution->report.estimated_error;
    *converged = solution->estimate_is_trusted && (error < threshold || error == 0);
    return FNC_OK;
}

int fnc_residual_convergence_test(void *user, fnc_solution *solution, fnc_solution *previous,
                                  double threshold, int64_t *converged) {
    (void)previous;
    if (!solution->options || !solution->options->residual)
        return fail(FNC_ERROR_ARGUMENT, "%s needs the option `residual`", __func__);
    double squares[2];
    TRY(fnc_reduce(solution->decomposition, solution->options->residual, user, FNC_SUM, 2,
                   squares));
    double residual = solution->report.residual =
        sqrt(squares[0] / (squares[1] == 0 ? 1 : squares[1]));
    if (!isfinite(residual) || !isfinite(squares[1]))
        return fail(FNC_ERROR_NUMERICAL, "the residual's sums must be finite, and not negative");
    *converged = residual < threshold || residual == 0;
    return FNC_OK;
}
