#include "mixing.h"

#include <funcentric.h>
#include <math.h>
#include <stdlib.h>

static int compare_reals(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static int measure_mixing(const parameter_summary *estimates, int64_t count, mixing *result) {
    double *ess = calloc(count, sizeof *ess);
    if (!ess)
        return fnc_fail("out of memory");
    *result = (mixing){.max_rhat = NAN, .count = count};
    for (int64_t i = 0; i < count; i++) {
        result->max_rhat = fmax(result->max_rhat, estimates[i].rhat);
        result->unmixed += !(estimates[i].rhat <= MOST_RHAT);
        result->undefined |= isnan(estimates[i].rhat) != 0;
        ess[i] = isnan(estimates[i].ess) ? 0 : estimates[i].ess;
    }
    qsort(ess, count, sizeof *ess, compare_reals);
    result->min_ess = ess[0];
    result->median_ess = (ess[(count - 1) / 2] + ess[count / 2]) / 2;
    free(ess);
    return 0;
}

int mixing_measure(const posterior *fit, mixing *points, mixing *votes) {
    int64_t first_of_votes = posterior_beta(fit, 0, 0);
    FNC_TRY(measure_mixing(fit->summaries, first_of_votes, points));
    return measure_mixing(fit->summaries + first_of_votes, fit->parameters - first_of_votes, votes);
}

bool mixing_meets_aim(const mixing *points, const mixing *votes) {
    return !points->unmixed && !votes->unmixed && points->max_rhat <= AIMED_RHAT &&
           points->min_ess >= LEAST_ESS;
}
