/* Prints the seconds of a step whose work is spread over two cores.
 * Arguments: schwarz or population; funcentric or mpi; the work of a step on one core; steps. */
#include <funcentric.h>
#include <mpi.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { UNITS = 8, CORES = 2, SIDE = 128, ROWS = 8, OVERLAP = 2 };
static double unit_seconds;

static void work_on_unit(void) {
    for (double end = fnc_seconds() + unit_seconds; fnc_seconds() < end;)
        continue;
}

static int in_plain_mpi(bool has_edges, int steps) {
    static double edges[2][2 * OVERLAP * SIDE], sums[3];
    int rank, count = sizeof *edges / sizeof **edges;
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Barrier(MPI_COMM_WORLD);
    double start = fnc_seconds();
    for (int step = 0; step < steps; step++) {
        for (int unit = 0; unit < UNITS / CORES; unit++)
            work_on_unit();
        if (has_edges)
            MPI_Sendrecv(edges[0], count, MPI_DOUBLE, 1 - rank, 0, edges[1], count, MPI_DOUBLE,
                         1 - rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Allreduce(MPI_IN_PLACE, sums, 3, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    }
    if (rank == 0)
        printf("%g\n", (fnc_seconds() - start) / steps);
    return MPI_Finalize();
}

/* The first point that it owns changes, so the iterations never converge. */
static int solve(void *solution, fnc_subdomain *subdomain) {
    work_on_unit();
    fnc_subdomain_field(subdomain, solution, 0)[(ptrdiff_t)OVERLAP * SIDE]++;
    return 0;
}

static int iterate(fnc_runtime *runtime, int steps, double *start) {
    fnc_grid grid = {sizeof grid, {SIDE, (int64_t)ROWS * UNITS}, {1, UNITS}, .overlap = OVERLAP};
    fnc_decomposition_options options = {sizeof options, .thread_safe = 1};
    fnc_decomposition *decomposition;
    fnc_solution *u;
    FNC_TRY(fnc_decompose_grid(runtime, &grid, &options, &decomposition));
    FNC_TRY(fnc_solution_create(decomposition, 1, &u));
    *start = fnc_seconds();
    FNC_TRY(fnc_additive_schwarz_iterations(solve, NULL, NULL, steps, 0, u, NULL, u, NULL));
    return fnc_solution_report(u)->iterations == steps ? 0 : fnc_fail("it stopped early");
}

static int initialize(void *user, void *walkers, int64_t block, int64_t blocks,
                      fnc_random *random) {
    (void)user, (void)block, (void)blocks, (void)random;
    return fnc_walker_array_resize(walkers, 4);
}

static int move(void *user, void *walkers, fnc_step *step) {
    (void)user, (void)walkers, (void)step;
    work_on_unit();
    return 0;
}

static int integrate(fnc_runtime *runtime, int steps, double *start) {
    fnc_walker_methods methods = {sizeof methods, 1, sizeof(double), .move = move};
    fnc_population_options options = {sizeof options, .thread_safe = 1, .blocks = UNITS};
    *start = fnc_seconds();
    return fnc_time_integration(runtime, initialize, NULL, NULL, &methods, steps, NULL, &options);
}

int main(int argc, char **argv) {
    if (argc != 5)
        return 2;
    bool is_schwarz = strcmp(argv[1], "schwarz") == 0;
    int steps = (int)strtol(argv[4], NULL, 10);
    unit_seconds = strtod(argv[3], NULL) * CORES / UNITS;
    if (strcmp(argv[2], "mpi") == 0)
        return in_plain_mpi(is_schwarz, steps);
    fnc_runtime *runtime = NULL;
    double start = 0;
    int status = fnc_start(&runtime, NULL);
    if (status == FNC_OK)
        status = (is_schwarz ? iterate : integrate)(runtime, steps, &start);
    if (status != FNC_OK)
        fprintf(stderr, "%s\n", fnc_error_message());
    else if (fnc_rank(runtime) == 0)
        printf("%g\n", (fnc_seconds() - start) / steps);
    fnc_stop(&runtime);
    return status;
}
