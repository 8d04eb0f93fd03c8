/* The parts of a step: advancing the blocks, counting them, and telling the user. */
#include "lib/base/guard.h"
#include "lib/base/sums.h"
#include "lib/checkpoint/snapshot.h"
#include "lib/population/population.h"
#include "lib/population/weights.h"
#include "lib/random/streams.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

GUARDED_2(call_finalize_timestep, void *, const fnc_census *)
GUARDED_1(call_observe, fnc_census *)

enum { DEFAULT_GROWTH = 100, LEAST_DEFAULT_CAP = 10000 };

static fnc_reduction reduction_of(const population_model *model, int64_t observable) {
    return model->methods.reductions ? model->methods.reductions[observable] : FNC_SUM;
}

static void make_neutral(const population_model *model, double *values) {
    for (int64_t i = 0; model->methods.reductions && i < model->methods.observables; i++)
        values[i] = reduction_neutral(reduction_of(model, i));
}

void population_advance(population *walkers) {
    population_model *model = &walkers->model;
    if (walkers->error.status != FNC_OK || walkers->stop_asked)
        return;
    bool starting = model->step == STARTING_STEP;
    int64_t count = 0;
    for (int64_t index = 0; index < model->blocks; index++) {
        walker_block *block = walkers->blocks[index];
        if (!block)
            continue;
        stream_init(&block->random, starting ? STREAM_BLOCK_START : STREAM_BLOCK_STEP,
                    walkers->options.seed, index, starting ? 0 : model->step);
        population_note(walkers, sums_begin(&block->observables, model->methods.observables, 0));
        if (walkers->error.status == FNC_OK)
            make_neutral(model, block->observables.values);
        walkers->own[count++] = &block->unit;
    }
    if (walkers->error.status != FNC_OK)
        return;
    atomic_store(&model->branched, 0);
    if (!starting || walkers->steps_done == 0)
        population_note(walkers,
                        population_run_round(walkers, count, starting ? 0 : model->devices));
    else if (model->weighted)
        population_work_on_blocks(walkers, weights_measure);

    for (int64_t i = 0; i < count; i++) {
        walker_block *block = (walker_block *)walkers->own[i];
        /* Starting a block says nothing about the time of a step. */
        if (starting)
            block->unit.seconds = block->unit.kind_seconds[ON_CPU] = 0;
        double *row = roster_row(&walkers->roster, block->unit.index);
        row[ROW_SECONDS] = block->unit.seconds;
        row[ROW_WEIGHT] = (double)block->count;
        memcpy(row + ROW_VALUES, block->observables.values, block->observables.count * sizeof *row);
        if (model->weighted)
            population_state_weights(walkers, block);
    }
}

static void combine_observables(population *walkers) {
    const population_model *model = &walkers->model;
    double *sums = walkers->sums;
    double total = model->weighted ? walkers->total_weight : (double)walkers->census.new_size;
    memset(sums, 0, model->methods.observables * sizeof *sums);
    make_neutral(model, sums);
    for (int64_t index = 0; index < model->blocks; index++) {
        const double *values = roster_row(&walkers->roster, index) + ROW_VALUES;
        double factor = model->weighted ? walkers->shares[index].factor : 1;
        for (int64_t i = 0; i < model->methods.observables; i++)
            if (!model->methods.reductions)
                sums[i] += values[i];
            else if (reduction_of(model, i) != FNC_MEAN)
                sums[i] = reduction_combine(reduction_of(model, i), sums[i], values[i]);
            else if (factor > 0)
                sums[i] += factor * values[i];
    }
    for (int64_t i = 0; model->methods.reductions && i < model->methods.observables; i++)
        sums[i] /= reduction_of(model, i) == FNC_MEAN ? total : 1;
}

static int complete_census(population *walkers) {
    population_model *model = &walkers->model;
    int64_t size = walkers->census.new_size;
    if (model->step == STARTING_STEP && size == 0)
        return fail(FNC_ERROR_ARGUMENT, "initialize made no walkers");
    if (model->max_walkers == 0)
        model->max_walkers = (int64_t)fmax(DEFAULT_GROWTH * (double)size, LEAST_DEFAULT_CAP);
    if (size == 0)
        return fail(FNC_ERROR_NUMERICAL, "the population died out");
    if (size > model->max_walkers)
        return fail(FNC_ERROR_NUMERICAL, PAST_THE_CAP, model->max_walkers);
    if (model->weighted)
        TRY(population_weigh(walkers));
    combine_observables(walkers);
    for (int64_t i = 0; i < model->methods.observables; i++)
        if (isnan(walkers->sums[i]))
            return fail(FNC_ERROR_NUMERICAL, "observable %" PRId64 " is NaN", i);
    return FNC_OK;
}

int population_count(population *walkers) {
    const population_model *model = &walkers->model;
    walkers->request = snapshot_request(&walkers->store) | (walkers->stop_asked ? REQUEST_END : 0);
    TRY(roster_exchange(&walkers->roster, error_raise(&walkers->error), &walkers->request));
    fnc_census *census = &walkers->census;
    if ((census->stop = walkers->request & REQUEST_END))
        return FNC_OK;

    *census = (fnc_census){model->step, census->new_size, .observables = walkers->sums};
    for (int64_t index = 0; index < model->blocks; index++)
        census->new_size += walkers->counts[index] =
            (int64_t)roster_row(&walkers->roster, index)[ROW_WEIGHT];
    census->effective_size = (double)census->new_size;
    /* Every rank finds the same fault here, so they need not talk. */
    population_note(walkers, complete_census(walkers));
    return error_raise(&walkers->error);
}

static int finalize_blocks(population *walkers) {
    const population_model *model = &walkers->model;
    for (int64_t index = 0; model->methods.finalize_timestep && index < model->blocks; index++) {
        if (!walkers->blocks[index])
            continue;
        walker_block *block = population_block(walkers, index);
        int result = call_finalize_timestep(model->methods.finalize_timestep, model->user,
                                            block->walkers, &walkers->census);
        if (unit_called(&block->unit, "finalize_timestep", result) == 0)
            block_expect(block, walkers->counts[index], "finalize_timestep");
        TRY(population_block_error(walkers, block));
    }
    return FNC_OK;
}

void population_finalize_timestep(population *walkers) {
    error_clear();
    int status = finalize_blocks(walkers);
    if (status == FNC_OK && walkers->options.observe) {
        fnc_census copy = walkers->census;
        status = callback_error(call_observe(walkers->options.observe, walkers->model.user, &copy),
                                "observe", NULL, 0, walkers->runtime->world.rank);
        walkers->stop_asked = copy.stop != 0;
    }
    population_note(walkers, status);
}
