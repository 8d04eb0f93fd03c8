/* Makes the beginner's slip that its argument names, and prints what the library says. */
#include <funcentric.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static fnc_runtime *runtime;
static const char *slip;

static bool is(const char *name) {
    return strcmp(slip, name) == 0;
}

static int count_four(void *user, fnc_inputs *inputs) {
    (void)user;
    if (is("broadcast in initialize") && fnc_rank(runtime) == 0)
        FNC_TRY(fnc_broadcast(runtime, &(int){0}, sizeof(int)));
    return fnc_inputs_set_count(inputs, 4);
}

static int func(void *user, fnc_call *call) {
    (void)user;
    return is("children of a thread") ? fnc_call_kill_children(call) : FNC_OK;
}

static int sweep(void) {
    fnc_sweep_options options = {.size = sizeof options};
    if (is("pointer size"))
        options.size = sizeof(void *);
    if (is("sweep on rank 0") && fnc_rank(runtime) > 0)
        return fnc_agree(runtime, FNC_OK);
    return fnc_solve_problem(runtime, count_four, func, NULL, NULL, &options);
}

static int fill(void *user, void *walkers, int64_t block, int64_t blocks, fnc_random *random) {
    (void)user, (void)block, (void)blocks, (void)random;
    return fnc_walker_array_resize(walkers, 5);
}

static int stay(void *user, void *walkers, fnc_step *step) {
    (void)user, (void)walkers, (void)step;
    return FNC_OK;
}

static int sample_two(void *user, void *walkers, double *sums) {
    (void)user, (void)walkers;
    sums[0] += 1;
    sums[1] += 1;
    return FNC_OK;
}

static int population(void) {
    fnc_walker_methods methods = {.size = sizeof methods,
                                  .observables = is("too few observables"),
                                  .walker_size = 8,
                                  .move = stay,
                                  .sample_observables = sample_two};
    return fnc_time_integration(runtime, fill, NULL, NULL, &methods, 5, NULL, NULL);
}

static int give_two(void *user, fnc_subdomain *subdomain, double *values) {
    (void)subdomain;
    return sample_two(user, NULL, values);
}

static int mesh(void) {
    fnc_decomposition *decomposition;
    fnc_solution *u, *v;
    fnc_grid grid = {.size = sizeof grid, .points = {20}, .parts = {2}};
    double all[20];
    FNC_TRY(fnc_decompose_grid(runtime, &grid, NULL, &decomposition));
    FNC_TRY(fnc_solution_create(decomposition, 1, &u));
    FNC_TRY(fnc_solution_create(decomposition, 1, &v));
    if (is("too few values"))
        return fnc_reduce(decomposition, give_two, NULL, FNC_SUM, 1, all);
    if (is("other solution"))
        return fnc_communicate(NULL, fnc_rank(runtime) == 0 ? u : v);
    return fnc_rank(runtime) == 0 ? fnc_gather(u, 0, all) : FNC_OK;
}

int main(int argc, char **argv) {
    if (argc != 3 || fnc_start(&runtime, NULL))
        return 2;
    slip = argv[2];
    int status = (*argv[1] == 's' ? sweep : *argv[1] == 'p' ? population : mesh)();
    if (status != FNC_OK)
        printf("%d %s\n", status, fnc_error_message());
    printf("stop %d\n", fnc_stop(&runtime));
    return 0;
}
