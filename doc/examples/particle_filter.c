/* A particle filter for a hidden level x that is measured with noise:
 *     x(t) = 0.9 x(t-1) + N(0, 1),   y(t) = x(t) + N(0, 1),   x(-1) ~ N(0, 1).
 * The model is linear, so a Kalman filter gives the exact answer to compare with.
 * The particles are all one size, so the library keeps them and we write only the model. */
#include <funcentric.h>
#include <math.h>
#include <stdio.h>

enum { PARTICLES = 100000, STEPS = 50 };
static const double persistence = 0.9;
static double measured[STEPS];

static int initialize(void *user, void *walkers, int64_t block, int64_t blocks,
                      fnc_random *random) {
    (void)user;
    fnc_walker_array *array = walkers;
    int64_t count;
    if (fnc_simple_partitioning(PARTICLES, blocks, block, NULL, &count) ||
        fnc_walker_array_resize(array, count))
        return 1;
    for (int64_t i = 0; i < count; i++)
        ((double *)array->walkers)[i] = fnc_random_normal(random);
    return 0;
}

static double log_normal_density(double distance, double variance) {
    return -0.5 * (distance * distance / variance + log(2 * acos(-1) * variance));
}

static int move(void *user, void *walkers, fnc_step *step) {
    (void)user;
    const fnc_walker_array *array = walkers;
    double *levels = array->walkers, *log_weights = fnc_step_log_weights(step);
    for (int64_t i = 0; i < array->count; i++) {
        levels[i] = persistence * levels[i] + fnc_random_normal(fnc_step_random(step));
        log_weights[i] = log_normal_density(measured[fnc_step_index(step)] - levels[i], 1);
    }
    return 0;
}

static int sample(void *user, void *walkers, fnc_step *step) {
    (void)user;
    const fnc_walker_array *array = walkers;
    const double *levels = array->walkers, *weights = fnc_step_weights(step);
    for (int64_t i = 0; i < array->count; i++)
        fnc_step_observables(step)[0] += weights[i] * levels[i];
    return 0;
}

static int compare_with_kalman(void *user, const fnc_history *history) {
    (void)user;
    double mean = 0, variance = 1, squares = 0, log_likelihood = 0;
    for (int step = 0; step < STEPS; step++) {
        double predicted = persistence * persistence * variance + 1;
        mean *= persistence;
        log_likelihood += log_normal_density(measured[step] - mean, predicted + 1);
        variance = predicted / (predicted + 1);
        mean += variance * (measured[step] - mean);
        squares += pow(fnc_history_observables(history, step)[0] - mean, 2);
    }
    printf("typical distance from the Kalman filter: %.4f\n", sqrt(squares / STEPS));
    printf("log-likelihood: %.3f, and exactly %.3f\n",
           fnc_history_log_normaliser(history, STEPS - 1), log_likelihood);
    return 0;
}

int main(void) {
    fnc_random random;
    fnc_random_init(&random, 1, 0, 0);
    double level = fnc_random_normal(&random);
    for (int step = 0; step < STEPS; step++) {
        level = persistence * level + fnc_random_normal(&random);
        measured[step] = level + fnc_random_normal(&random);
    }

    fnc_walker_methods methods = {.size = sizeof methods,
                                  .observables = 1,
                                  .walker_size = sizeof(double),
                                  .move = move,
                                  .reductions = (fnc_reduction[]){FNC_MEAN},
                                  .sample_weighted = sample};
    fnc_population_options options = {.size = sizeof options, .thread_safe = 1, .weighted = 1};
    fnc_runtime *runtime = NULL;
    fnc_runtime_options all_cores = {.size = sizeof all_cores, .launch = FNC_LAUNCH_FOR_THREADS};
    int status = fnc_start(&runtime, &all_cores);
    if (status == FNC_OK)
        status = fnc_time_integration(runtime, initialize, NULL, compare_with_kalman, &methods,
                                      STEPS, NULL, &options);
    if (status != FNC_OK)
        fprintf(stderr, "%s\n", fnc_error_message());
    fnc_stop(&runtime);
    return status;
}
