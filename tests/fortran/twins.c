/* The random bits that C draws, for Fortran to compare with. */
#include <funcentric.h>

void twin_own_stream(uint64_t seed, uint64_t *bits, double *uniform, double *normal,
                     int64_t *below) {
    fnc_random random;
    fnc_random_init(&random, seed, 2, 3);
    *bits = fnc_random_bits(&random);
    for (int i = 0; i < 6; i++)
        uniform[i] = fnc_random_uniform(&random);
    *normal = fnc_random_normal(&random);
    *below = (int64_t)fnc_random_below(&random, 1000);
}

static int list_five(void *user, fnc_inputs *inputs) {
    (void)user;
    return fnc_inputs_set_count(inputs, 5);
}

static int draw_bits(void *user, fnc_call *call) {
    (void)user;
    uint64_t bits = fnc_random_bits(fnc_call_random(call));
    return fnc_call_set_output(call, &bits, sizeof bits);
}

static int keep_bits(void *user, const fnc_outputs *outputs) {
    for (int64_t i = 0; i < fnc_outputs_count(outputs); i++)
        ((uint64_t *)user)[i] = *(const uint64_t *)fnc_outputs_get(outputs, i, NULL);
    return 0;
}

static int fill_block(void *user, void *walkers, int64_t block, int64_t blocks,
                      fnc_random *random) {
    (void)user;
    (void)block;
    (void)blocks;
    fnc_walker_array *array = walkers;
    int status = fnc_walker_array_resize(array, 10);
    for (int64_t i = 0; i < array->count; i++)
        ((double *)array->walkers)[i] = fnc_random_uniform(random);
    return status;
}

static int mark_at_random(void *user, void *walkers, fnc_step *step) {
    (void)user;
    fnc_walker_array *array = walkers;
    for (int64_t i = 0; i < array->count; i++)
        array->markers[i] = 2 * fnc_random_uniform(fnc_step_random(step));
    return 0;
}

static int branch_then_draw(void *user, void *walkers, fnc_step *step) {
    int status = fnc_do_timestep(user, walkers, step);
    const fnc_walker_array *array = walkers;
    double *sums = fnc_step_observables(step);
    sums[0] = fnc_random_uniform(fnc_step_random(step));
    for (int64_t i = 0; i < array->count; i++)
        sums[0] += ((double *)array->walkers)[i];
    return status;
}

static int keep_sums(void *user, const fnc_history *history) {
    for (int64_t step = 0; step < fnc_history_steps(history); step++)
        ((double *)user)[step] = fnc_history_observables(history, step)[0];
    return 0;
}

/* Five of each, on rank 0, from a runtime of its own. */
int twin_patterns(uint64_t *sweep_bits, double *population_sums) {
    fnc_runtime *runtime;
    fnc_sweep_options sweep = {.size = sizeof sweep, .seed = 7};
    fnc_population_options population = {.size = sizeof population, .seed = 7, .blocks = 4};
    fnc_walker_methods methods = {.size = sizeof methods,
                                  .observables = 1,
                                  .walker_size = sizeof(double),
                                  .move = mark_at_random};
    return fnc_start(&runtime, NULL) ||
           fnc_solve_problem(runtime, list_five, draw_bits, keep_bits, sweep_bits, &sweep) ||
           fnc_time_integration(runtime, fill_block, branch_then_draw, keep_sums, &methods, 5,
                                population_sums, &population) ||
           fnc_stop(&runtime);
}
