/* fnc_time_integration: initialize, do_timestep on every block for every step, finalize. */
#include "lib/base/guard.h"
#include "lib/population/population.h"
#include "lib/runtime/progress.h"

GUARDED_1(call_finalize, const fnc_history *)

static bool keeps_history_here(const population *walkers) {
    return walkers->keeps_history && walkers->runtime->world.rank == 0;
}

/* A stop is otherwise heard of at the next census, when some walkers may have moved on. */
static bool must_stop_at_once(const population *walkers) {
    return population_shows_final_walkers(walkers) && walkers->options.observe &&
           world_max(&walkers->runtime->world, walkers->stop_asked);
}

static int take_steps(population *walkers, int64_t steps, progress_meter *progress) {
    population_advance(walkers);
    TRY(population_count(walkers));

    while (walkers->steps_done < steps) {
        walkers->model.step = walkers->steps_done;
        population_resample(walkers);
        population_balance(walkers, steps - walkers->steps_done);
        population_advance(walkers);
        TRY(population_count(walkers));
        if (walkers->census.stop)
            break;
        population_finalize_timestep(walkers);
        walkers->steps_done++;

        if (keeps_history_here(walkers))
            population_note(walkers, history_add(&walkers->history, &walkers->census));
        if (progress_is_due(progress))
            population_note(walkers, progress_report(progress, (double)walkers->steps_done));
        TRY(population_save(walkers, steps));
        if (must_stop_at_once(walkers))
            break;
    }
    TRY(world_agree(&walkers->runtime->world, error_raise(&walkers->error)));
    return population_show_final_walkers(walkers);
}

static int finish(const population *walkers, fnc_finalize_history_fn *finalize,
                  progress_meter *progress) {
    TRY(progress_report(progress, (double)walkers->steps_done));
    progress_end(progress);
    if (!finalize || walkers->runtime->world.rank != 0)
        return FNC_OK;
    error_clear();
    return callback_error(call_finalize(finalize, walkers->model.user, &walkers->history),
                          "finalize", NULL, 0, 0);
}

static int integrate(population *walkers, int64_t steps, fnc_finalize_history_fn *finalize) {
    fnc_runtime *runtime = walkers->runtime;
    const fnc_population_options *options = &walkers->options;
    TRY(population_load(walkers, steps));
    progress_meter progress = progress_begin(runtime, options->progress, options->progress_user,
                                             (double)steps, (double)walkers->steps_done);
    int status = take_steps(walkers, steps, &progress);
    if (status == FNC_OK)
        status = world_agree(&runtime->world, finish(walkers, finalize, &progress));
    progress_end(&progress);
    return status;
}

int fnc_time_integration(fnc_runtime *runtime, fnc_initialize_walkers_fn *initialize,
                         fnc_do_timestep_fn *do_timestep, fnc_finalize_history_fn *finalize,
                         const fnc_walker_methods *methods, int64_t steps, void *user,
                         const fnc_population_options *options) {
    TRY(runtime_begin_call(runtime, __func__));
    population walkers = {.runtime = runtime,
                          .model = {.initialize = initialize,
                                    .do_timestep = do_timestep ? do_timestep : fnc_do_timestep,
                                    .user = user},
                          .keeps_history = finalize != NULL};
    saved_error error = {0};
    runtime_enter(runtime);
    error_save(&error, population_create(&walkers, methods, steps, options));
    if (error.status == FNC_OK)
        error_save(&error, integrate(&walkers, steps, finalize));
    error_save(&error, population_destroy(&walkers));
    runtime_leave(runtime);
    return world_agree(&runtime->world, error_raise(&error));
}
