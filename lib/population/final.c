/* The final walkers, brought to rank 0 a block at a time. */
#include "lib/base/guard.h"
#include "lib/population/population.h"

#include <math.h>

GUARDED_3(call_visit, void *, int64_t, const double *)

static int keep(population *walkers, const walker_block *block) {
    const fnc_walker_array *array = block->walkers;
    fnc_history *history = &walkers->history;
    TRY(fnc_slice_write(&history->walkers, array->walkers,
                        block->count * walkers->model.methods.walker_size));
    return fnc_slice_write(&history->weights, block->weights.current,
                           block->count * sizeof(double));
}

static int visit(population *walkers, walker_block *block) {
    const fnc_census *census = &walkers->census;
    TRY(block_reserve_weights(block));
    for (int64_t walker = 0; walker < block->count; walker++)
        block->weights.current[walker] =
            (walkers->model.weighted ? exp(block->weights.logs[walker] - census->log_normaliser)
                                     : 1) /
            (double)census->new_size;
    if (walkers->options.keep_walkers)
        TRY(unit_check(&block->unit, keep(walkers, block)));
    if (!walkers->options.visit)
        return FNC_OK;
    return unit_called(&block->unit, "visit",
                       call_visit(walkers->options.visit, walkers->model.user, block->walkers,
                                  block->unit.index, block->weights.current));
}

static int visit_copy(void *context, const parcel_route *route, const void *parcel, size_t size) {
    population *walkers = context;
    walker_block *copy;
    TRY(population_make_block(walkers, route->to_unit, &copy));
    if (block_paste(copy, parcel, size) == 0)
        visit(walkers, copy);
    saved_error error = {0};
    error_save(&error, population_block_error(walkers, copy));
    error_save(&error, population_free_block(walkers, copy));
    return error_raise(&error);
}

int population_show_final_walkers(population *walkers) {
    if (!population_shows_final_walkers(walkers))
        return FNC_OK;
    return parcels_pass_units(&walkers->runtime->world, walkers->roster.owner,
                              walkers->model.blocks, true,
                              &(parcel_handlers){population_copy_block, visit_copy, walkers});
}
