/* fnc_time_integration: initialize, do_timestep on every block for every step, finalize. */
#include "lib/population/history.h"
#include "lib/population/population.h"
#include "lib/runtime/progress.h"

/* `history` is NULL where none is kept. */
static int take_steps(population *walkers, int64_t steps, fnc_history *history,
                      progress_meter *progress) {
    population_advance(walkers);
    TRY(population_count(walkers));

    for (int64_t step = 0; step < steps; step++) {
        walkers->model.step = step;
        population_balance(walkers, steps - step);
        population_advance(walkers);
        TRY(population_count(walkers));
        if (walkers->census.stop)
            break;
        population_finalize_timestep(walkers);

        if (history)
            population_note(walkers, history_add(history, &walkers->census,
                                                 walkers->model.methods.observables));
        if (progress_is_due(progress))
            population_note(walkers, progress_report(progress, (double)step + 1));
    }
    return world_agree(&walkers->runtime->world, error_raise(&walkers->error));
}

static int finish(const population *walkers, fnc_finalize_history_fn *finalize,
                  const fnc_history *history, progress_meter *progress) {
    TRY(progress_report(progress, (double)walkers->census.step + 1));
    if (!history)
        return FNC_OK;
    error_clear();
    return callback_error(finalize(walkers->model.user, history), "finalize", NULL, 0, 0);
}

static int integrate(population *walkers, int64_t steps, fnc_finalize_history_fn *finalize) {
    fnc_runtime *runtime = walkers->runtime;
    const fnc_population_options *options = &walkers->options;
    fnc_history censuses = {0}, *history = finalize && runtime->world.rank == 0 ? &censuses : NULL;
    progress_meter progress =
        progress_begin(runtime, options->progress, options->progress_user, (double)steps);
    int status = take_steps(walkers, steps, history, &progress);
    if (status == FNC_OK)
        status = world_agree(&runtime->world, finish(walkers, finalize, history, &progress));
    records_free(&censuses.steps);
    return status;
}

int fnc_time_integration(fnc_runtime *runtime, fnc_initialize_walkers_fn *initialize,
                         fnc_do_timestep_fn *do_timestep, fnc_finalize_history_fn *finalize,
                         const fnc_walker_methods *methods, int64_t steps, void *user,
                         const fnc_population_options *options) {
    TRY(runtime_check(runtime, __func__));
    population walkers = {.runtime = runtime,
                          .model = {.initialize = initialize,
                                    .do_timestep = do_timestep ? do_timestep : fnc_do_timestep,
                                    .user = user}};
    saved_error error = {0};
    runtime_enter(runtime);
    error_save(&error, population_create(&walkers, methods, steps, options));
    if (error.status == FNC_OK)
        error_save(&error, integrate(&walkers, steps, finalize));
    error_save(&error, population_destroy(&walkers));
    runtime_leave(runtime);
    return world_agree(&runtime->world, error_raise(&error));
}
