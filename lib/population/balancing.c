/* Moving walkers between blocks, by count alone so that results do not depend on timing, and
 * whole blocks between ranks, by measured time. */
#include "lib/population/population.h"

static int cut(void *context, const parcel_route *route, fnc_slice *parcel) {
    population *walkers = context;
    TRY(error_raise(&walkers->error));
    walker_block *block = population_block(walkers, route->from_unit);
    error_clear();
    block_cut(block, block->count - route->amount, parcel);
    return population_block_error(walkers, block);
}

static int paste(void *context, const parcel_route *route, const void *parcel, size_t size) {
    population *walkers = context;
    TRY(error_raise(&walkers->error));
    walker_block *block = population_block(walkers, route->to_unit);
    error_clear();
    block_paste(block, parcel, size);
    return population_block_error(walkers, block);
}

static bool is_uneven(const population *walkers) {
    double mean = (double)walkers->census.new_size / (double)walkers->model.blocks;
    for (int64_t index = 0; index < walkers->model.blocks; index++) {
        double count = (double)walkers->counts[index];
        /* A block with a walker or two more than a tiny mean is no burden. */
        if (count > walkers->options.threshold_factor * mean && count >= mean + 3)
            return true;
    }
    return false;
}

/* Moves `index` on to the next block whose surplus over an even share has this sign. */
static int64_t next_surplus(const population *walkers, int64_t *index, int sign) {
    int64_t blocks = walkers->model.blocks, total = walkers->census.new_size;
    for (; *index < blocks; ++*index) {
        /* The odd walkers are spread along the blocks, and so over the ranks. */
        int64_t odd = total % blocks;
        int64_t share = total / blocks + (*index + 1) * odd / blocks - *index * odd / blocks;
        int64_t surplus = sign * (walkers->counts[*index] - share);
        if (surplus > 0)
            return surplus;
    }
    return 0;
}

static int even_out(population *walkers) {
    const int *owner = walkers->roster.owner;
    int64_t count = 0, giver = 0, taker = 0, surplus;
    while ((surplus = next_surplus(walkers, &giver, 1)) > 0) {
        int64_t deficit = next_surplus(walkers, &taker, -1);
        int64_t amount = surplus < deficit ? surplus : deficit;
        walkers->routes[count++] = (parcel_route){owner[giver], owner[taker], giver, taker, amount};
        walkers->counts[giver] -= amount;
        walkers->counts[taker] += amount;
    }
    return parcels_exchange(&walkers->runtime->world, walkers->routes, count,
                            &(parcel_handlers){cut, paste, walkers});
}

static int emigrate(void *context, const parcel_route *route, fnc_slice *parcel) {
    population *walkers = context;
    TRY(error_raise(&walkers->error));
    walker_block *block = population_block(walkers, route->from_unit);
    error_clear();
    unit_pack(&block->unit, parcel);
    TRY(population_block_error(walkers, block));
    return population_remove_block(walkers, route->from_unit);
}

static int immigrate(void *context, const parcel_route *route, const void *parcel, size_t size) {
    population *walkers = context;
    TRY(error_raise(&walkers->error));
    TRY(population_add_block(walkers, route->to_unit));
    walker_block *block = population_block(walkers, route->to_unit);
    starpu_data_unpack(block->unit.handle, (void *)parcel, size);
    return population_block_error(walkers, block);
}

void population_balance(population *walkers, int64_t steps_left) {
    if (is_uneven(walkers))
        population_note(walkers, even_out(walkers));
    parcel_handlers migration = {emigrate, immigrate, walkers};
    population_note(walkers, roster_rebalance(&walkers->roster, (double)steps_left, &migration));
}
