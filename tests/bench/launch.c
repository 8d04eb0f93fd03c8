/* For launch.py: launch.bench loop|sweep|population|schwarz ROUNDS
 * Each makes the same calls of a function that is not thread-safe. */
#include "tests/bench/work.h"

#include <funcentric.h>

enum { UNITS = 64, STEPS = 50 };

static int64_t rounds;
static double common_block;

static int work(void) {
    common_block += burn(rounds);
    return 0;
}

static int list_inputs(void *user, fnc_inputs *inputs) {
    (void)user;
    return fnc_inputs_set_count(inputs, UNITS * STEPS);
}

static int func(void *user, fnc_call *call) {
    (void)user, (void)call;
    return work();
}

static int fill(void *user, void *walkers, int64_t block, int64_t blocks, fnc_random *random) {
    (void)user, (void)block, (void)blocks, (void)random;
    return fnc_walker_array_resize(walkers, 1);
}

static int move(void *user, void *walkers, fnc_step *step) {
    (void)user, (void)walkers, (void)step;
    return work();
}

static int subdomain_solve(void *solution, fnc_subdomain *subdomain) {
    fnc_subdomain_field(subdomain, solution, 0)[1]++;
    return work();
}

static int solve(fnc_runtime *runtime, const char *pattern) {
    if (strcmp(pattern, "sweep") == 0)
        return fnc_solve_problem(runtime, list_inputs, func, NULL, NULL, NULL);
    fnc_walker_methods methods = {.size = sizeof methods, .walker_size = 1, .move = move};
    if (strcmp(pattern, "population") == 0)
        return fnc_time_integration(runtime, fill, NULL, NULL, &methods, STEPS, NULL, NULL);
    fnc_grid grid = {.size = sizeof grid, .points = {8 * UNITS}, .parts = {UNITS}, .overlap = 1};
    fnc_decomposition *decomposition;
    fnc_solution *u;
    FNC_TRY(fnc_decompose_grid(runtime, &grid, NULL, &decomposition));
    FNC_TRY(fnc_solution_create(decomposition, 1, &u));
    return fnc_additive_schwarz_iterations(subdomain_solve, NULL, NULL, STEPS, 0, u, NULL, u, NULL);
}

int main(int argc, char **argv) {
    if (argc != 3)
        return 2;
    rounds = strtoll(argv[2], NULL, 10);
    if (strcmp(argv[1], "loop") == 0) {
        for (int call = 0; call < UNITS * STEPS; call++)
            work();
        return common_block != UNITS * STEPS;
    }
    fnc_runtime *runtime;
    double calls = 0;
    FNC_TRY(fnc_start(&runtime, NULL));
    FNC_TRY(solve(runtime, argv[1]));
    FNC_TRY(fnc_all_reduce(runtime, FNC_SUM, &common_block, 1, 1, &calls));
    return fnc_stop(&runtime) || calls != UNITS * STEPS;
}
