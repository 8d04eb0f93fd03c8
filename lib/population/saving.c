/* A population's checkpoints. */
#include "lib/checkpoint/snapshot.h"
#include "lib/population/population.h"
#include "lib/runtime/stop.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { STEPS_DONE, CAP };

static int restore_block(void *context, const parcel_route *route, const void *parcel,
                         size_t size) {
    population *walkers = context;
    walker_block *block = population_block(walkers, route->to_unit);
    error_clear();
    starpu_data_unpack(block->unit.handle, (void *)parcel, size);
    return population_block_error(walkers, block);
}

static snapshot state_of(population *walkers) {
    const records *history = &walkers->history.steps;
    return (snapshot){
        .counters = {[STEPS_DONE] = walkers->steps_done, [CAP] = walkers->model.max_walkers},
        .user = walkers->model.user,
        .units = walkers->roster.count,
        .owners = walkers->roster.owner,
        .handlers = {population_copy_block, restore_block, walkers},
        .history = history->bytes,
        .history_size = history->used};
}

static int open_folder(population *walkers) {
    const fnc_population_options *options = &walkers->options;
    const fnc_walker_methods *methods = &walkers->model.methods;
    uint64_t threshold_bits;
    memcpy(&threshold_bits, &options->threshold_factor, sizeof threshold_bits);
    char pattern[512];
    int used =
        snprintf(pattern, sizeof pattern,
                 "pattern=population\nseed=%" PRIu64 "\nblocks=%" PRId64 "\nobservables=%" PRId64
                 "\nwalker_size=%" PRId64 "\nthreshold_factor=0x%" PRIx64 "\nhistory=%s\n",
                 options->seed, options->blocks, methods->observables, methods->walker_size,
                 threshold_bits, walkers->keeps_history ? "kept" : "not kept");
    if (options->weighted)
        used += snprintf(pattern + used, sizeof pattern - used, "resample_below=%a\n",
                         options->resample_below);
    if (methods->reductions)
        snprintf(pattern + used, sizeof pattern - used, "reductions=%" PRIx64 "\n",
                 population_reductions_digest(walkers));
    return checkpoint_open(&walkers->store, walkers->runtime, options->checkpoint_folder,
                           options->checkpoint_options, pattern);
}

static int restore_history(population *walkers, const snapshot *state) {
    size_t words = history_row_length(&walkers->history), row_size = words * sizeof(double);
    if (state->history_size / row_size != (size_t)walkers->steps_done)
        return checkpoint_damaged(&walkers->store);
    for (int64_t step = 0; step < walkers->steps_done; step++) {
        void *row = records_append(&walkers->history.steps, row_size, 0);
        if (!row)
            return out_of_memory();
        memcpy(row, (const char *)state->history + step * row_size, row_size);
        format_swap_words(row, words);
    }
    return FNC_OK;
}

int population_load(population *walkers, int64_t steps) {
    TRY(world_agree(&walkers->runtime->world, error_raise(&walkers->error)));
    TRY(open_folder(walkers));
    snapshot state = state_of(walkers);
    TRY(snapshot_load(&walkers->store, &state));
    walkers->steps_done = state.counters[STEPS_DONE];
    if (walkers->steps_done > steps)
        return fail(FNC_ERROR_CHECKPOINT,
                    "%s holds %" PRId64 " steps, which is more than the %" PRId64 " now asked for",
                    walkers->store.path, walkers->steps_done, steps);
    if (walkers->steps_done > 0 && walkers->options.max_walkers == 0)
        walkers->model.max_walkers = state.counters[CAP];
    if (walkers->steps_done > 0 && walkers->keeps_history && walkers->runtime->world.rank == 0)
        population_note(walkers, restore_history(walkers, &state));
    file_unmap(&walkers->store.earlier);
    return FNC_OK;
}

int population_save(population *walkers, int64_t steps) {
    const world *ranks = &walkers->runtime->world;
    bool is_last = walkers->steps_done == steps;
    int request = walkers->request;
    if (is_last && walkers->store.path) {
        enum { GUESSED_WALKER_SIZE = 100 };
        int64_t size = walkers->model.methods.walker_size;
        double bytes =
            (double)walkers->census.new_size * (double)(size ? size : GUESSED_WALKER_SIZE);
        request = (int)world_max(ranks, checkpoint_is_worth_saving(&walkers->store, bytes));
    } else if (is_last) {
        return FNC_OK;
    }
    if (request == 0)
        return FNC_OK;
    TRY(world_agree(ranks, error_raise(&walkers->error)));
    /* A resumed run would go past the step at which `observe` ended this one. */
    if (world_max(ranks, walkers->stop_asked))
        return FNC_OK;
    snapshot state = state_of(walkers);
    TRY(snapshot_save(&walkers->store, &state));
    return request & REQUEST_STOP
               ? stop_heed(walkers->steps_done, steps, "steps", walkers->store.path)
               : FNC_OK;
}
