#include "lib/schwarz/coarse.h"

#include "lib/mesh/solution.h"
#include "lib/mesh/visit.h"
#include "lib/schwarz/change.h"
#include "lib/schwarz/coarse_matrix.h"
#include "lib/schwarz/coarse_part.h"

#include <math.h>

/* A look that finds slow progress costs solves, so each doubles the wait for the next. */
static bool has_stopped_helping(coarse_level *level) {
    enum { FIRST_PATIENCE = 6 };
    const double slow_contraction = 0.6, rounding = 1e-13;
    const fnc_schwarz_report *report = &level->problem.solution->report;
    int64_t since = report->iterations - level->last_look;
    if (level->patience > 0 && since < level->patience)
        return false;
    bool is_slow = level->patience > 0 && report->change > rounding * rounding * report->norm &&
                   report->change > level->change_then * pow(slow_contraction, 2 * (double)since);
    if (report->iterations > 0)
        level->patience = level->patience ? level->patience << is_slow : FIRST_PATIENCE;
    level->last_look = report->iterations;
    level->change_then = report->change;
    return is_slow;
}

int coarse_refresh(coarse_level *level, bool *is_new) {
    fnc_solution *solution = level->problem.solution;
    *is_new = false;
    if (has_stopped_helping(level) || !solution->memory.basis_vectors)
        TRY(probing_run(&level->problem, is_new, &level->rounds));
    if (*is_new)
        solution_drop_coarse_matrix(solution);
    return coarse_matrix_make(solution);
}

static int restrict_change(void *context, fnc_subdomain *subdomain, double *sums) {
    const black_box *problem = context;
    coarse_part part = coarse_part_of(problem->solution, subdomain);
    coarse_part_restrict(&part, subdomain, problem->solution, problem->previous, sums);
    return FNC_OK;
}

int coarse_solve(coarse_level *level, int status) {
    fnc_solution *solution = level->problem.solution;
    fnc_decomposition *decomposition = solution->decomposition;
    int64_t width = coarse_matrix_width(solution->coarse_matrix);
    TRY(decomposition_collect(decomposition, status, restrict_change, &level->problem, width));
    /* The correction would spread it, and hide where it came from. */
    for (int64_t i = 0; i < width * decomposition->count; i++)
        if (!isfinite(collected_values(decomposition, i / width)[i % width]))
            return change_not_finite(solution, i / width);
    level->amounts = coarse_matrix_solve(solution->coarse_matrix, decomposition);
    return FNC_OK;
}

void coarse_correct(const coarse_level *level, const fnc_subdomain *subdomain) {
    coarse_part part = coarse_part_of(level->problem.solution, subdomain);
    coarse_part_respond(&part, subdomain, level->amounts, level->problem.solution);
}
