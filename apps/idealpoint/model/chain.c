#include "chain.h"

#include "frame.h"
#include "tuning.h"

#include <stdlib.h>
#include <string.h>

/* Chains start further apart than the posterior is wide, or R-hat could not see them disagree. */
static const double START_SCATTER = 0.3;

enum { CACHE_LINE = 64, LINE_FLOATS = CACHE_LINE / sizeof(float) };

static int64_t whole_lines(int64_t floats) {
    return (floats + LINE_FLOATS - 1) / LINE_FLOATS * LINE_FLOATS;
}

/* Returns *next and moves it on. */
static float *take(float **next, int64_t floats) {
    *next += floats;
    return *next - floats;
}

static bool allocate_room(draw_shape shape, workspace *room) {
    int64_t row = whole_lines(shape.members > shape.votes ? shape.members : shape.votes);
    /* Loops over a block overrun its cells by at most a batch. Rows borrow the arrays. */
    int64_t block = whole_lines((shape.members + BATCH) * MAX_LANES);
    block = block > row ? block : row;
    int64_t sums = whole_lines(shape.members * MAX_MEMBER_SUMS * MAX_LANES);
    int64_t table = whole_lines(8 * (2 * row + 1)), covariates = MAX_LANES * MAX_TERMS * row;
    int64_t phase = whole_lines(3 * phase_length(shape));
    size_t bytes =
        sizeof(lane_tables) + (3 * block + sums + table + covariates + phase) * sizeof(float);
    room->lanes = aligned_alloc(CACHE_LINE, bytes);
    if (!room->lanes)
        return false;
    memset(room->lanes, 0, bytes);
    lane_tables_fill(room->lanes);
    float *next = (float *)(room->lanes + 1);
    room->packed = take(&next, block);
    room->latents = take(&next, block);
    room->spare = take(&next, block);
    room->member_sums = take(&next, sums);
    room->table = take(&next, table);
    room->covariates = take(&next, covariates);
    room->phase = take(&next, phase);
    room->row_room = row;
    return true;
}

int64_t chain_state_length(draw_shape shape) {
    return shape_parameters(shape) + tuning_length(shape);
}

int chain_create(const legislature *house, uint64_t key, chain *result) {
    draw_shape shape = house->shape;
    *result = (chain){.key = key, .house = house, .moves = ALL_MOVES};
    result->values = calloc(chain_state_length(shape), sizeof(float));
    if (!result->values || !allocate_room(shape, &result->room))
        return out_of_memory("a chain");
    fnc_random stream;
    fnc_random_init(&stream, key, 0, 0);
    for (int64_t k = 0; k < shape_beta(shape); k++)
        result->values[k] = (float)(house->start[k] + START_SCATTER * fnc_random_normal(&stream));
    return FNC_OK;
}

void chain_free(chain *walk) {
    free(walk->values);
    free(walk->room.lanes);
    *walk = (chain){0};
}

void chain_advance(chain *walk) {
    void (*sweep)(chain *, fnc_random *) = gibbs_sweep_portable;
#ifdef HAVE_AVX2
    if (walk->house->kernel == SIMD_AVX2)
        sweep = gibbs_sweep_avx2;
#endif
    fnc_random stream;
    fnc_random_init(&stream, walk->key, 0, ++walk->iteration);
    sweep(walk, &stream);
    if (walk->moves & MOVE_EXPAND)
        expand_space(walk->house->shape, walk->values, &stream);
    if (walk->moves & MOVE_HAMILTON)
        tuning_take_turn(walk, &stream);
}

void chain_record(const chain *walk, const sampler_settings *settings, int64_t skipped,
                  float *draws) {
    int64_t since_burnin = walk->iteration - settings->burnin;
    if (since_burnin <= 0 || since_burnin % settings->thin != 0)
        return;
    int64_t parameters = shape_parameters(walk->house->shape);
    float *draw = draws + (since_burnin / settings->thin - 1 - skipped) * parameters;
    memcpy(draw, walk->values, parameters * sizeof *draw);
    standardise_draw(walk->house->shape, draw);
}
