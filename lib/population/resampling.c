/* The weights of the whole population, from a few sums for each block. */
#include "lib/population/population.h"
#include "lib/population/weights.h"
#include "lib/random/streams.h"

#include <math.h>

enum { LARGEST, TOTAL, SQUARES };
_Static_assert(SQUARES + 1 == WEIGHT_SUMS, "a row has room for these");

static double *sums_of(const population *walkers, int64_t index) {
    return roster_row(&walkers->roster, index) + ROW_VALUES + walkers->model.methods.observables;
}

void population_state_weights(const population *walkers, const walker_block *block) {
    double *sums = sums_of(walkers, block->unit.index);
    sums[LARGEST] = block->weights.largest;
    sums[TOTAL] = block->weights.total;
    sums[SQUARES] = block->weights.squares;
}

int population_weigh(population *walkers) {
    fnc_census *census = &walkers->census;
    double largest = -INFINITY, total = 0, squares = 0;
    for (int64_t index = 0; index < walkers->model.blocks; index++)
        largest = fmax(largest, sums_of(walkers, index)[LARGEST]);
    if (largest == -INFINITY)
        return fail(FNC_ERROR_NUMERICAL, "every weight is zero");
    for (int64_t index = 0; index < walkers->model.blocks; index++) {
        const double *sums = sums_of(walkers, index);
        double factor = walkers->shares[index].factor = exp(sums[LARGEST] - largest);
        walkers->shares[index].running_total = total += factor * sums[TOTAL];
        squares += factor * factor * sums[SQUARES];
    }
    walkers->total_weight = total;
    census->effective_size = total * total / squares;
    census->log_normaliser = largest + log(total / (double)census->new_size);
    return FNC_OK;
}

/* One uniform number places a comb with a tooth for each walker over the running total of the
 * weights. Every rank can so tell how many walkers each block will have. */
void population_resample(population *walkers) {
    const fnc_census *census = &walkers->census;
    double size = (double)census->new_size;
    if (!walkers->model.weighted ||
        !(census->effective_size < walkers->options.resample_below * size))
        return;
    fnc_random random;
    stream_init(&random, STREAM_RESAMPLING, walkers->options.seed, 0, walkers->model.step);
    double offset = fnc_random_uniform(&random), start = offset;
    int64_t first = 0;
    for (int64_t index = 0; index < walkers->model.blocks; index++) {
        const weight_share *share = &walkers->shares[index];
        double next = offset + size * (share->running_total / walkers->total_weight);
        int64_t end = (int64_t)fmin(next, size);
        if (walkers->blocks[index]) {
            block_weights *weights = &walkers->blocks[index]->weights;
            weights->start = start;
            weights->scale = size * share->factor / walkers->total_weight;
            weights->log_mean = census->log_normaliser;
            weights->first = first;
            weights->end = end;
        }
        walkers->counts[index] = end - first;
        start = next;
        first = end;
    }
    population_work_on_blocks(walkers, weights_resample);
}
