/* A particle filter for a hidden level x that is measured with noise:
 *     x(t) = 0.9 x(t-1) + N(0, 1),   y(t) = x(t) + N(0, 1),   x(-1) ~ N(0, 1).
 * The model is linear, so a Kalman filter gives the exact answer to compare with.
 * The particles are all one size, so the library keeps them and we write only the model. */
#include <funcentric.h>
#include <math.h>
#include <stdio.h>

enum { PARTICLES = 100000, STEPS = 50 };
enum { WEIGHT, WEIGHTED_LEVEL, SUMS };
static const double persistence = 0.9;

typedef struct {
    double level, weight;
} particle;

typedef struct {
    double measured[STEPS];
    double total_weight; /* of all particles, after the last step */
} filter;

static int initialize(void *user, void *walkers, int64_t block, int64_t blocks,
                      fnc_random *random) {
    (void)user;
    fnc_walker_array *array = walkers;
    int64_t count;
    if (fnc_simple_partitioning(PARTICLES, blocks, block, NULL, &count) ||
        fnc_walker_array_resize(array, count))
        return 1;
    for (int64_t i = 0; i < count; i++)
        ((particle *)array->walkers)[i] = (particle){fnc_random_normal(random), 1};
    return 0;
}

/* Resampling: each particle leaves copies in proportion to its weight. */
static int mark(void *user, void *walkers, fnc_step *step) {
    (void)step;
    fnc_walker_array *array = walkers;
    const particle *particles = array->walkers;
    for (int64_t i = 0; i < array->count; i++)
        array->markers[i] = PARTICLES * particles[i].weight / ((filter *)user)->total_weight;
    return 0;
}

/* Copies must part ways before they are weighed, so this step branches first and then moves. */
static int do_timestep(void *user, void *walkers, fnc_step *step) {
    if (fnc_do_timestep(user, walkers, step))
        return 1;
    const fnc_walker_array *array = walkers;
    double measured = ((filter *)user)->measured[fnc_step_index(step)];
    double *sums = fnc_step_observables(step);
    for (int64_t i = 0; i < array->count; i++) {
        particle *p = (particle *)array->walkers + i;
        p->level = persistence * p->level + fnc_random_normal(fnc_step_random(step));
        p->weight = exp(-0.5 * (measured - p->level) * (measured - p->level));
        sums[WEIGHT] += p->weight;
        sums[WEIGHTED_LEVEL] += p->weight * p->level;
    }
    return 0;
}

static int observe(void *user, fnc_census *census) {
    ((filter *)user)->total_weight = census->observables[WEIGHT];
    return 0;
}

static int compare_with_kalman(void *user, const fnc_history *history) {
    double mean = 0, variance = 1, squares = 0;
    for (int step = 0; step < STEPS; step++) {
        double predicted = persistence * persistence * variance + 1;
        variance = predicted / (predicted + 1);
        mean *= persistence;
        mean += variance * (((filter *)user)->measured[step] - mean);
        const double *sums = fnc_history_observables(history, step);
        squares += pow(sums[WEIGHTED_LEVEL] / sums[WEIGHT] - mean, 2);
    }
    printf("typical distance from the Kalman filter: %.4f\n", sqrt(squares / STEPS));
    return 0;
}

int main(void) {
    filter data = {.total_weight = PARTICLES};
    fnc_random random;
    fnc_random_init(&random, 1, 0, 0);
    double level = fnc_random_normal(&random);
    for (int step = 0; step < STEPS; step++) {
        level = persistence * level + fnc_random_normal(&random);
        data.measured[step] = level + fnc_random_normal(&random);
    }

    fnc_walker_methods methods = {
        .size = sizeof methods, .observables = SUMS, .walker_size = sizeof(particle), .move = mark};
    fnc_population_options options = {.size = sizeof options, .thread_safe = 1, .observe = observe};
    fnc_runtime *runtime = NULL;
    fnc_runtime_options all_cores = {.size = sizeof all_cores, .launch = FNC_LAUNCH_FOR_THREADS};
    int status = fnc_start(&runtime, &all_cores);
    if (status == FNC_OK)
        status = fnc_time_integration(runtime, initialize, do_timestep, compare_with_kalman,
                                      &methods, STEPS, &data, &options);
    if (status != FNC_OK)
        fprintf(stderr, "%s\n", fnc_error_message());
    fnc_stop(&runtime);
    return status;
}
