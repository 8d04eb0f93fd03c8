/* For unlike.py: prints the share of each pattern's calls that the last rank made. Calls sleep, so
 * that a rank's speed is its number of workers, whatever the cores. */
#include <funcentric.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

enum { UNITS = 64, STEPS = 60, CALL_MICROSECONDS = 2000 };

static atomic_long calls;

static int work(void) {
    calls++;
    return usleep(CALL_MICROSECONDS);
}

static int list_inputs(void *user, fnc_inputs *inputs) {
    (void)user;
    return fnc_inputs_set_count(inputs, UNITS * STEPS);
}

static int func(void *user, fnc_call *call) {
    (void)user, (void)call;
    return work();
}

static int sweep(fnc_runtime *runtime) {
    fnc_sweep_options options = {.size = sizeof options, .thread_safe = 1};
    return fnc_solve_problem(runtime, list_inputs, func, NULL, NULL, &options);
}

static int fill_block(void *user, void *walkers, int64_t block, int64_t blocks,
                      fnc_random *random) {
    (void)user, (void)block, (void)blocks, (void)random;
    return fnc_walker_array_resize(walkers, 1);
}

static int move(void *user, void *walkers, fnc_step *step) {
    (void)user, (void)walkers, (void)step;
    return work();
}

static int population(fnc_runtime *runtime) {
    fnc_walker_methods methods = {.size = sizeof methods, .walker_size = 1, .move = move};
    fnc_population_options options = {.size = sizeof options, .thread_safe = 1, .blocks = UNITS};
    return fnc_time_integration(runtime, fill_block, NULL, NULL, &methods, STEPS, NULL, &options);
}

static int subdomain_solve(void *solution, fnc_subdomain *subdomain) {
    for (int64_t point = 0; point < fnc_subdomain_points(subdomain); point++)
        fnc_subdomain_field(subdomain, solution, 0)[point]++;
    return work();
}

static int schwarz(fnc_runtime *runtime) {
    fnc_grid grid = {.size = sizeof grid, .points = {8 * UNITS}, .parts = {UNITS}, .overlap = 1};
    fnc_decomposition_options options = {.size = sizeof options, .thread_safe = 1};
    fnc_decomposition *decomposition;
    fnc_solution *solution;
    return fnc_decompose_grid(runtime, &grid, &options, &decomposition) ||
           fnc_solution_create(decomposition, 1, &solution) ||
           fnc_additive_schwarz_iterations(subdomain_solve, NULL, NULL, STEPS, 0, solution, NULL,
                                           solution, NULL);
}

int main(void) {
    int (*const patterns[])(fnc_runtime *) = {sweep, population, schwarz};
    fnc_runtime *runtime;
    int status = fnc_start(&runtime, NULL);
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns && !status; i++) {
        calls = 0;
        status = patterns[i](runtime);
        if (fnc_rank(runtime) == fnc_ranks(runtime) - 1)
            printf("%g\n", (double)calls / (UNITS * STEPS));
    }
    fnc_stop(&runtime);
    return status;
}
