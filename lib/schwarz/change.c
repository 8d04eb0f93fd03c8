#include "lib/schwarz/change.h"

#include "lib/mesh/visit.h"

#include <inttypes.h>
#include <math.h>

enum { CHANGE = ROW_VALUES, NORM, NORMS = 2 };

static void measure(const fnc_solution *solution, const fnc_solution *previous,
                    fnc_subdomain *subdomain, bool owned) {
    unit_check(&subdomain->unit,
               methods_for(subdomain)->measure(subdomain, solution, previous, owned));
}

void change_measure_owned(const fnc_solution *solution, const fnc_solution *previous,
                          fnc_subdomain *subdomain) {
    subdomain->change = subdomain->norm = 0;
    measure(solution, previous, subdomain, true);
}

void change_measure_received(const fnc_solution *solution, const fnc_solution *previous,
                             fnc_subdomain *subdomain) {
    /* A subdomain that only caught a NaN from a neighbour is not the one to name. */
    subdomain->diverged = !isfinite(subdomain->norm);
    measure(solution, previous, subdomain, false);
}

int change_not_finite(const fnc_solution *solution, int64_t index) {
    return fail(FNC_ERROR_NUMERICAL,
                "iteration %" PRId64 " left a NaN or an overflow in subdomain %" PRId64,
                solution->decomposition->iteration, index);
}

int change_report(fnc_solution *solution, int status) {
    fnc_decomposition *decomposition = solution->decomposition;
    roster *list = &decomposition->roster;
    saved_error error = {0};
    error_save(&error, status);
    TRY(roster_set_width(list, NORMS));
    for (int64_t index = 0; index < decomposition->count; index++) {
        const fnc_subdomain *subdomain = decomposition->subdomains[index];
        if (!subdomain)
            continue;
        roster_row(list, index)[CHANGE] = subdomain->change;
        roster_row(list, index)[NORM] = subdomain->diverged ? -1 : subdomain->norm;
    }
    TRY(decomposition_exchange(decomposition, error_raise(&error)));

    for (int64_t index = 0; index < decomposition->count; index++)
        if (roster_row(list, index)[NORM] < 0)
            return change_not_finite(solution, index);
    fnc_schwarz_report report = {.iterations = decomposition->iteration + 1,
                                 .estimated_error = INFINITY};
    for (int64_t index = 0; index < decomposition->count; index++) {
        const double *row = roster_row(list, index);
        if (!isfinite(row[NORM]))
            return change_not_finite(solution, index);
        report.change += row[CHANGE];
        report.norm += row[NORM];
        /* Still water has neither change nor size, and counts as converged. */
        double relative = row[CHANGE] == 0 ? 0 : row[CHANGE] / row[NORM];
        report.largest_relative_change =
            fmax(report.largest_relative_change, isnan(relative) ? INFINITY : relative);
    }
    solution->report = report;
    return FNC_OK;
}
