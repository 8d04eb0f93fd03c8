/* One timed population, for population.py: population.bench METHOD LOAD ROUNDS
 * METHOD: funcentric, or in plain MPI on one or two ranks: none, paper or corrected.
 * LOAD: slow-rank or drift. ROUNDS sets the cost of a walker. Prints seconds and walker steps. */
#include "tests/bench/work.h"

#include <funcentric.h>
#include <math.h>
#include <mpi.h>

enum { WALKERS = 1024, STEPS = 300, SLOWDOWN = 3 };

typedef struct load {
    double rounds;
    int drifts;
    double walker_steps;
} load;

/* A walker is a phase. When costs drift, a wave of cost passes once round the population. */
static double move_walkers(const load *work, const double *phases, int64_t count, int64_t step) {
    double moved = 0;
    for (int64_t i = 0; i < count; i++) {
        double cost =
            work->drifts ? 1 + 0.9 * cos(2 * M_PI * (phases[i] - (double)step / STEPS)) : 1;
        moved += burn((int64_t)(work->rounds * cost));
    }
    return moved;
}

static int initialize(void *user, void *walkers, int64_t block, int64_t blocks,
                      fnc_random *random) {
    (void)user, (void)random;
    fnc_walker_array *array = walkers;
    int64_t first, count;
    if (fnc_simple_partitioning(WALKERS, blocks, block, &first, &count) ||
        fnc_walker_array_resize(array, count))
        return 1;
    for (int64_t i = 0; i < count; i++)
        ((double *)array->walkers)[i] = (double)(first + i) / WALKERS;
    return 0;
}

static int move(void *user, void *walkers, fnc_step *step) {
    const fnc_walker_array *array = walkers;
    *fnc_step_observables(step) =
        move_walkers(user, array->walkers, array->count, fnc_step_index(step));
    return 0;
}

static int observe(void *user, fnc_census *census) {
    ((load *)user)->walker_steps += census->observables[0];
    return 0;
}

/* The paper's balancer gives each rank a share of 1 / time, where walkers / time is right. It
 * runs here at every step, since its own trigger looks at counts and would never fire. */
static int rebalance(double *phases, int count, double seconds, int rank, int corrected) {
    double mine = (corrected ? count : 1) / seconds, rates[2];
    MPI_Allgather(&mine, 1, MPI_DOUBLE, rates, 1, MPI_DOUBLE, MPI_COMM_WORLD);
    int first_share = (int)fmin(fmax(WALKERS * rates[0] / (rates[0] + rates[1]), 1), WALKERS - 1);
    int wanted = rank == 0 ? first_share : WALKERS - first_share;
    if (wanted < count)
        MPI_Send(phases + wanted, count - wanted, MPI_DOUBLE, !rank, 0, MPI_COMM_WORLD);
    if (wanted > count)
        MPI_Recv(phases + count, wanted - count, MPI_DOUBLE, !rank, 0, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
    return wanted;
}

static void run_in_plain_mpi(load *work, const char *method, int rank, int ranks) {
    double phases[WALKERS] = {0};
    int count = WALKERS / ranks;
    for (int i = 0; i < count; i++)
        phases[i] = (double)(rank * count + i) / WALKERS;
    for (int step = 0; step < STEPS; step++) {
        double start = fnc_seconds(), moved = move_walkers(work, phases, count, step);
        double seconds = fnc_seconds() - start;
        if (ranks > 1)
            MPI_Allreduce(MPI_IN_PLACE, &moved, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
        work->walker_steps += moved;
        if (ranks == 2 && strcmp(method, "none") != 0)
            count = rebalance(phases, count, seconds, rank, strcmp(method, "corrected") == 0);
    }
}

int main(int argc, char **argv) {
    fnc_runtime *runtime;
    if (argc != 4 || fnc_start(&runtime, NULL))
        return 2;
    int rank = (int)fnc_rank(runtime);
    load work = {.rounds = strtod(argv[3], NULL), .drifts = strcmp(argv[2], "drift") == 0};
    if (!work.drifts && rank == 1)
        work.rounds *= SLOWDOWN;

    int status = fnc_agree(runtime, 0);
    double start = fnc_seconds();
    if (strcmp(argv[1], "funcentric") == 0) {
        fnc_walker_methods methods = {
            .size = sizeof methods, .observables = 1, .walker_size = sizeof(double), .move = move};
        fnc_population_options options = {
            .size = sizeof options, .thread_safe = 1, .observe = observe};
        status =
            fnc_time_integration(runtime, initialize, NULL, NULL, &methods, STEPS, &work, &options);
    } else {
        run_in_plain_mpi(&work, argv[1], rank, (int)fnc_ranks(runtime));
    }
    if (rank == 0)
        printf("%.6f %.0f %d\n", fnc_seconds() - start, work.walker_steps,
               (int)fnc_migrations(runtime));
    fnc_stop(&runtime);
    return status || work.walker_steps != WALKERS * STEPS;
}
