/* Makes serial_poisson.c parallel without touching it: each subdomain is a small Poisson problem
 * whose edge values come from its neighbours. An argument of 0 turns the acceleration off. */
#include "serial_poisson.h"

#include <funcentric.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 101 };
static const double h = 1.0 / (N - 1);

typedef struct {
    fnc_solution *u, *f;
} problem;

/* On the unit square, -laplacian u = 2 x (1 - x) + 2 y (1 - y) has u = x (1 - x) y (1 - y). */
static double bump(int64_t point) {
    return h * (double)point * (1 - h * (double)point);
}

static int fill_source(void *user, fnc_subdomain *subdomain) {
    const fnc_box *box = fnc_subdomain_box(subdomain);
    double *f = fnc_subdomain_field(subdomain, ((problem *)user)->f, 0);
    for (int64_t y = 0; y < box->count[1]; y++)
        for (int64_t x = 0; x < box->count[0]; x++)
            *f++ = 2 * bump(box->first[0] + x) + 2 * bump(box->first[1] + y);
    return 0;
}

static int subdomain_solve(void *user, fnc_subdomain *subdomain) {
    const problem *p = user;
    const fnc_box *box = fnc_subdomain_box(subdomain);
    int sweeps = solve_poisson((int)box->count[0], (int)box->count[1], h,
                               fnc_subdomain_field(subdomain, p->f, 0),
                               fnc_subdomain_field(subdomain, p->u, 0));
    return sweeps < 0 ? fnc_fail("the solver did not converge") : 0;
}

static int solve(fnc_runtime *runtime, int acceleration) {
    static double u[N * N];
    fnc_grid grid = {.size = sizeof grid, .points = {N, N}, .parts = {5, 5}, .overlap = 2};
    fnc_decomposition_options sharing = {.size = sizeof sharing, .thread_safe = 1};
    fnc_schwarz_options options = {.size = sizeof options, .acceleration = acceleration};
    fnc_decomposition *decomposition;
    problem p;
    if (fnc_decompose_grid(runtime, &grid, &sharing, &decomposition) ||
        fnc_solution_create(decomposition, 1, &p.u) ||
        fnc_solution_create(decomposition, 1, &p.f) ||
        fnc_for_each_subdomain(decomposition, fill_source, &p) ||
        fnc_additive_schwarz_iterations(subdomain_solve, NULL, NULL, 2000, 1e-8, p.u,
                                        fnc_error_convergence_test, &p, &options) ||
        fnc_gather(p.u, 0, u))
        return 1;

    double error = 0;
    for (int i = 0; i < N * N; i++)
        error = fmax(error, fabs(u[i] - bump(i % N) * bump(i / N)));
    const fnc_schwarz_report *report = fnc_solution_report(p.u);
    if (fnc_rank(runtime) == 0)
        printf("%s after %d iterations, with a largest error of %.1e\n",
               report->converged ? "converged" : "gave up", (int)report->iterations, error);
    return fnc_decomposition_destroy(&decomposition);
}

int main(int argc, char **argv) {
    fnc_runtime *runtime = NULL;
    fnc_runtime_options all_cores = {.size = sizeof all_cores, .launch = FNC_LAUNCH_FOR_THREADS};
    int status = fnc_start(&runtime, &all_cores);
    if (status == FNC_OK)
        status = solve(runtime, argc > 1 ? (int)strtol(argv[1], NULL, 10) : 20);
    if (status != FNC_OK)
        fprintf(stderr, "%s\n", fnc_error_message());
    fnc_stop(&runtime);
    return status;
}
