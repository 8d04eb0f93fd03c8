/* Timed Schwarz iterations with one rank three times slower, for schwarz.py. Prints seconds. */
#include "tests/bench/work.h"

#include <funcentric.h>

enum { ROUNDS = 50000, SLOWDOWN = 3, ITERATIONS = 200 };

typedef struct load {
    int64_t rounds;
    fnc_solution *solution;
} load;

static int subdomain_solve(void *user, fnc_subdomain *subdomain) {
    const load *work = user;
    *fnc_subdomain_field(subdomain, work->solution, 0) += burn(work->rounds);
    return 0;
}

int main(void) {
    fnc_runtime *runtime;
    fnc_decomposition *decomposition;
    fnc_grid grid = {.size = sizeof grid, .points = {128, 128}, .parts = {8, 8}, .overlap = 1};
    load work;
    if (fnc_start(&runtime, NULL) || fnc_decompose_grid(runtime, &grid, NULL, &decomposition) ||
        fnc_solution_create(decomposition, 1, &work.solution))
        return 2;
    work.rounds = fnc_rank(runtime) == 1 ? SLOWDOWN * ROUNDS : ROUNDS;

    double start = fnc_seconds();
    int status = fnc_additive_schwarz_iterations(subdomain_solve, NULL, NULL, ITERATIONS, 0,
                                                 work.solution, NULL, &work, NULL);
    if (fnc_rank(runtime) == 0)
        printf("%.6f\n", fnc_seconds() - start);
    status |= fnc_solution_report(work.solution)->iterations != ITERATIONS;
    fnc_stop(&runtime);
    return status;
}
