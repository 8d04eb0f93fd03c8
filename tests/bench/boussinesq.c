/* Timings for boussinesq.py. Each prints numbers on rank 0.
 *
 *   steps hump|sea N COUNT    seconds for COUNT steps on N x N cells, and the peak memory in MB
 *   solve hump|sea N FILE     seconds and iterations of a dispersive solve; FILE gets H, eta, psi
 */
#include "apps/boussinesq/subdomains.h"
#include "tests/apps/boussinesq/model/waves.h"

#include <string.h>
#include <sys/resource.h>

/* Three crossing trains of waves, 9 to 40 cells long, so that no subdomain is ever at rest. */
static double *rough_sea(const wave_problem *problem) {
    double *surface = new_field(problem);
    for (int64_t j = 0; j < problem->ny; j++)
        for (int64_t i = 0; i < problem->nx; i++)
            surface[i + problem->nx * j] = 0.5 * sin(0.15 * i + 0.05 * j) +
                                           0.3 * sin(0.1 * i - 0.3 * j) +
                                           0.2 * sin(0.5 * i + 0.5 * j);
    return surface;
}

static void time_steps(simulation *run, int64_t steps) {
    double start = fnc_seconds();
    advance(run, steps);
    double seconds = fnc_seconds() - start;
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    if (fnc_rank(runtime) == 0)
        printf("%g %g %g %g\n", seconds, usage.ru_maxrss * 1024e-6,
               (double)run->state.continuity_iterations / steps,
               (double)run->state.bernoulli_iterations / (steps + 1));
}

static int forget_psi(void *user, fnc_subdomain *subdomain) {
    const simulation *run = user;
    memset(fnc_subdomain_field(subdomain, run->psi, 0), 0,
           fnc_subdomain_points(subdomain) * sizeof(double));
    return 0;
}

/* The three arrays have the ring of land. */
static void write_system(simulation *run, const char *path) {
    const wave_problem *problem = run->model.problem;
    int64_t nx = problem->nx + 2, cells = fnc_decomposition_points(run->decomposition);
    double *values = malloc(3 * cells * sizeof *values);
    if (!values)
        abort();
    for (int64_t k = 0; k < cells; k++)
        values[k] = wave_depth(problem, k % nx - 1, k / nx - 1);
    must(fnc_gather(run->eta, 0, values + cells));
    must(fnc_gather(run->psi, 0, values + 2 * cells));
    if (fnc_rank(runtime) == 0) {
        FILE *file = fopen(path, "wb");
        must(file && fwrite(values, cells * sizeof *values, 3, file) == 3 && fclose(file) == 0
                 ? 0
                 : fnc_fail("cannot write %s", path));
    }
    free(values);
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* From the guess psi = -g eta each time. It gives the median. */
static void time_solve(simulation *run, const char *path) {
    enum { REPEATS = 9 };
    double t[REPEATS];
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        must(fnc_for_each_subdomain(run->decomposition, forget_psi, run));
        double start = fnc_seconds();
        must(simulation_solve(run, WAVE_BERNOULLI));
        t[repeat] = fnc_seconds() - start;
    }
    qsort(t, REPEATS, sizeof *t, ascending);
    write_system(run, path);
    if (fnc_rank(runtime) == 0)
        printf("%g %g\n", t[REPEATS / 2], (double)fnc_solution_report(run->psi)->iterations);
}

int main(int argc, char **argv) {
    must(argc == 5 ? 0 : fnc_fail("usage: steps|solve hump|sea N COUNT|FILE"));
    must(fnc_start(&runtime, NULL));
    bool only_solves = strcmp(argv[1], "solve") == 0;
    int64_t side = strtoll(argv[3], NULL, 10);
    wave_problem problem = built_in("hump", side, side);
    double *sea = strcmp(argv[2], "sea") == 0 ? rough_sea(&problem) : NULL;
    problem.surface = sea;
    problem.hump.height = sea ? 0 : problem.hump.height;
    /* CG needs a symmetric matrix, which advection would spoil. Our work is the same. */
    problem.alpha = only_solves ? 0 : problem.alpha;
    simulation_settings settings = {0};
    must(simd_kernel_choose(&settings.kernel));
    simulation *run = begin(&problem, &settings);
    if (only_solves)
        time_solve(run, argv[4]);
    else
        time_steps(run, strtoll(argv[4], NULL, 10));
    simulation_destroy(&run);
    free(sea);
    return fnc_stop(&runtime);
}
