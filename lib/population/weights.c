#include "lib/population/weights.h"

#include "lib/base/error.h"
#include "lib/base/guard.h"
#include "lib/population/timestep.h"

#include <inttypes.h>
#include <math.h>

GUARDED_2(call_sample_weighted, void *, fnc_step *)

static int make_equal(walker_block *block, double log_weight) {
    TRY(block_reserve_weights(block));
    for (int64_t walker = 0; walker < block->count; walker++)
        block->weights.logs[walker] = log_weight;
    return FNC_OK;
}

int weights_before_step(walker_block *block) {
    if (block->model->step == STARTING_STEP)
        return FNC_OK;
    TRY(block_reserve_weights(block));
    memset(block->weights.current, 0, block->count * sizeof(double));
    block->weights.are_factors = true;
    return FNC_OK;
}

static int multiply(walker_block *block) {
    int64_t count = block->count;
    TRY(block_count(block));
    if (block->count != count || block_has_markers(block))
        return unit_fault(&block->unit, FNC_ERROR_ARGUMENT,
                          "a weighted population takes log-weights, and a step cannot set markers "
                          "or change its size");
    double *logs = block->weights.logs;
    for (int64_t walker = 0; walker < count; walker++) {
        double factor = block->weights.current[walker];
        logs[walker] += factor;
        if (!(logs[walker] < INFINITY))
            return unit_fault(&block->unit, FNC_ERROR_NUMERICAL,
                              "the log-weight of walker %" PRId64 " is %s", walker,
                              isnan(factor) ? "NaN" : "infinite");
    }
    return FNC_OK;
}

int weights_after_step(walker_block *block) {
    const population_model *model = block->model;
    block->weights.are_factors = false;
    if (model->step == STARTING_STEP) {
        TRY(block_count(block));
        TRY(make_equal(block, 0));
        return weights_measure(block);
    }
    TRY(multiply(block));
    TRY(weights_measure(block));
    if (!model->methods.sample_weighted)
        return FNC_OK;
    return unit_called(
        &block->unit, "sample_weighted",
        call_sample_weighted(model->methods.sample_weighted, model->user, block->walkers, block));
}

int weights_measure(walker_block *block) {
    TRY(block_reserve_weights(block));
    block_weights *weights = &block->weights;
    double largest = -INFINITY, total = 0, squares = 0;
    for (int64_t walker = 0; walker < block->count; walker++)
        largest = weights->logs[walker] > largest ? weights->logs[walker] : largest;
    for (int64_t walker = 0; walker < block->count; walker++) {
        double weight = largest > -INFINITY ? exp(weights->logs[walker] - largest) : 0;
        weights->current[walker] = weight;
        total += weight;
        squares += weight * weight;
    }
    weights->largest = largest;
    weights->total = total;
    weights->squares = squares;
    return FNC_OK;
}

/* Whatever rounding leaves over goes to the last walker that has any weight. */
int weights_resample(walker_block *block) {
    const block_weights *weights = &block->weights;
    TRY(block_reserve_branchings(block));
    int64_t last = block->count - 1, made = weights->first, listed = 0;
    while (last > 0 && weights->current[last] == 0)
        last--;
    double running = 0;
    for (int64_t walker = 0; walker < block->count; walker++) {
        running += weights->current[walker];
        int64_t reached = (int64_t)(weights->start + weights->scale * running);
        reached = walker >= last || reached > weights->end ? weights->end : reached;
        block->branchings[listed] = (branching){walker, reached - made};
        listed += reached - made != 1;
        made = reached;
    }
    TRY(block_apply_branchings(block, listed, weights->end - weights->first));
    return make_equal(block, weights->log_mean);
}
