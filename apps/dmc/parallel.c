/* Hands the serial model to the library, whose table for fixed-size walkers does the rest. */
#include "parallel.h"

#include <math.h>

static int initialize(void *user, void *walkers, int64_t block, int64_t blocks,
                      fnc_random *random) {
    const dmc_settings *settings = ((dmc_series *)user)->settings;
    fnc_walker_array *array = walkers;
    int64_t count;
    int status = fnc_simple_partitioning(settings->walkers, blocks, block, NULL, &count);
    if (!status)
        status = fnc_walker_array_resize(array, count);
    return status ? status : dmc_place(&settings->gas, array->walkers, array->count, random);
}

static int move(void *user, void *walkers, fnc_step *step) {
    const dmc_series *series = user;
    fnc_walker_array *array = walkers;
    return dmc_move(&series->settings->gas, &series->state.next, array->walkers, array->markers,
                    array->count, fnc_step_random(step), fnc_step_observables(step));
}

static int sample_observables(void *user, void *walkers, double *sums) {
    const dmc_series *series = user;
    const fnc_walker_array *array = walkers;
    if (series->state.next.sampling_density)
        dmc_sample_density(&series->settings->gas, &series->state.next, array->walkers,
                           array->count, sums);
    return 0;
}

static int do_timestep_and_measure(void *user, void *walkers, fnc_step *step) {
    const dmc_series *series = user;
    fnc_walker_array *array = walkers;
    FNC_TRY(fnc_do_timestep(user, walkers, step));
    dmc_measure(series->settings, &series->state, array->walkers, array->count,
                fnc_step_random(step), fnc_step_observables(step) + DMC_SUMS);
    return 0;
}

static void keep(dmc_series *series, const fnc_census *census, dmc_record record) {
    const dmc_settings *settings = series->settings;
    const double *sums = census->observables, *q = sums + DMC_SUM_Q;
    double lambda = settings->gas.lambda, timestep = series->state.timestep;
    double trap = (q[DMC_ACROSS] + lambda * lambda * q[DMC_ALONG]) / 2 / (double)census->old_size;
    series->kept.trace[census->step] = record;
    series->kept.trap_energies[census->step] = settings->gas.plain ? NAN : trap;
    int64_t sample = dmc_samples_before(settings, timestep, census->step);
    if (dmc_samples_before(settings, timestep, census->step + 1) > sample)
        for (int i = 0; i < DMC_SAMPLE_LENGTH; i++)
            series->kept.samples[sample].values[i] = sums[DMC_SUMS + i] / (double)census->new_size;
}

static int observe(void *user, fnc_census *census) {
    dmc_series *series = user;
    dmc_record record = dmc_advance(series->settings, &series->state, census->observables,
                                    census->old_size, census->new_size);
    if (series->kept.trace)
        keep(series, census, record);
    return 0;
}

int dmc_integrate(fnc_runtime *runtime, dmc_series *series, fnc_progress_fn *progress,
                  void *progress_user) {
    const dmc_settings *settings = series->settings;
    bool measures = dmc_takes_samples(settings);
    fnc_walker_methods methods = {.size = sizeof methods,
                                  .observables = DMC_SUMS + (measures ? DMC_SAMPLE_LENGTH : 0),
                                  .walker_size = dmc_walker_floats(&settings->gas) * sizeof(float),
                                  .move = move,
                                  .sample_observables = sample_observables};
    fnc_population_options options = {.size = sizeof options,
                                      .seed = series->seed,
                                      .thread_safe = 1,
                                      .blocks = settings->blocks,
                                      .max_walkers = 10 * settings->walkers + 1000,
                                      .threshold_factor = 1.1,
                                      .observe = observe,
                                      .opencl = series->opencl,
                                      .progress = progress,
                                      .progress_user = progress_user};
    if (series->checkpoint_folder[0]) {
        options.checkpoint_folder = series->checkpoint_folder;
        options.checkpoint_options = &series->checkpoint;
    }
    return fnc_time_integration(runtime, initialize, measures ? do_timestep_and_measure : NULL,
                                NULL, &methods, dmc_total_steps(settings), series, &options);
}
