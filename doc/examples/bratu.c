/* A nonlinear problem on a graph: -laplacian u = lambda exp(u) on the unit square, with u = 0 on
 * its edge. A subdomain's solve is a few sweeps of relaxation, and need not be exact. */
#include <funcentric.h>
#include <math.h>
#include <stdio.h>

enum { SIDE = 99, POINTS = SIDE * SIDE, SWEEPS = 20 };
static const double lambda = 6, h = 1.0 / (SIDE + 1);
static int64_t starts[POINTS + 1], neighbours[4 * POINTS];

/* Any mesh would do. This one is the inside of a grid. */
static void join_points(void) {
    for (int64_t point = 0, next = 0; point < POINTS; starts[++point] = next) {
        const int64_t x = point % SIDE, steps[] = {-SIDE, x > 0 ? -1 : 0, x < SIDE - 1, SIDE};
        for (int i = 0; i < 4; i++)
            if (steps[i] != 0 && point + steps[i] >= 0 && point + steps[i] < POINTS)
                neighbours[next++] = point + steps[i];
    }
}

static int subdomain_solve(void *user, fnc_subdomain *subdomain) {
    double *u = fnc_subdomain_field(subdomain, *(fnc_solution **)user, 0);
    const int64_t *global = fnc_subdomain_global_indices(subdomain);
    int64_t inner = fnc_subdomain_inner_points(subdomain);
    int64_t(*local)[4] = fnc_subdomain_scratch(subdomain, inner * sizeof *local);
    if (!local)
        return fnc_fail("out of memory");
    for (int64_t point = 0; point < inner; point++)
        for (int64_t i = 0, next = starts[global[point]]; i < 4; i++, next++)
            local[point][i] = next < starts[global[point] + 1]
                                  ? fnc_subdomain_local_index(subdomain, neighbours[next])
                                  : -1;
    for (int sweep = 0; sweep < SWEEPS; sweep++)
        for (int64_t point = 0; point < inner; point++) {
            double source = lambda * h * h * exp(u[point]), residual = source - 4 * u[point];
            for (int i = 0; i < 4; i++)
                residual += local[point][i] < 0 ? 0 : u[local[point][i]];
            u[point] += 1.5 * residual / (4 - source);
        }
    return 0;
}

static int solve(fnc_runtime *runtime) {
    static double whole[POINTS];
    join_points();
    fnc_graph graph = {
        .size = sizeof graph, .points = POINTS, .starts = starts, .neighbours = neighbours};
    fnc_decomposition_options sharing = {.size = sizeof sharing, .thread_safe = 1};
    fnc_schwarz_options options = {.size = sizeof options, .coarse = 1};
    fnc_decomposition *decomposition;
    fnc_solution *u;
    FNC_TRY(fnc_decompose_graph(runtime, &graph, &sharing, &decomposition));
    FNC_TRY(fnc_solution_create(decomposition, 1, &u));
    FNC_TRY(fnc_additive_schwarz_iterations(subdomain_solve, NULL, NULL, 200, 1e-8, u,
                                            fnc_error_convergence_test, &u, &options));
    FNC_TRY(fnc_gather(u, 0, whole));
    const fnc_schwarz_report *report = fnc_solution_report(u);
    if (!report->converged)
        return fnc_fail("the iterations did not converge");
    if (fnc_rank(runtime) == 0)
        printf("after %d iterations, u is %.6f at the centre\n", (int)report->iterations,
               whole[POINTS / 2]);
    return FNC_OK;
}

int main(void) {
    fnc_runtime *runtime = NULL;
    fnc_runtime_options all_cores = {.size = sizeof all_cores, .launch = FNC_LAUNCH_FOR_THREADS};
    int status = fnc_start(&runtime, &all_cores);
    if (status == FNC_OK)
        status = solve(runtime);
    if (status != FNC_OK)
        fprintf(stderr, "%s\n", fnc_error_message());
    fnc_stop(&runtime);
    return status;
}
