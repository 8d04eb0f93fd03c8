#include "chain.h"

#include "frame.h"

#include <stdlib.h>
#include <string.h>

/* Chains start further apart than the posterior is wide, or R-hat could not see them disagree. */
static const double START_SCATTER = 0.3;

enum { CACHE_LINE = 64, LINE_FLOATS = CACHE_LINE / sizeof(float) };

static int64_t whole_lines(int64_t floats) {
    return (floats + LINE_FLOATS - 1) / LINE_FLOATS * LINE_FLOATS;
}

static float *allocate_floats(int64_t count) {
    return aligned_alloc(CACHE_LINE, whole_lines(count) * sizeof(float));
}

int chain_create(const legislature *house, simd_kernel kernel, uint64_t key, chain *result) {
    draw_shape shape = house->shape;
    int64_t longest = shape.members > shape.votes ? shape.members : shape.votes;
    *result = (chain){.key = key,
                      .values = calloc(shape_parameters(shape), sizeof(float)),
                      .house = house,
                      .kernel = kernel,
                      .moves = ALL_MOVES,
                      .table = allocate_floats(8 * (2 * longest + 1)),
                      .columns = allocate_floats(ROW_ARRAYS * whole_lines(longest)),
                      .member_sums = allocate_floats(16 * (shape.members + 1)),
                      .row_room = whole_lines(longest)};
    if (!result->values || !result->table || !result->columns || !result->member_sums)
        return out_of_memory("a chain");
    if (!simd_kernel_available(kernel))
        return fnc_fail("this processor cannot run the %s kernel; set FUNCENTRIC_KERNEL=portable",
                        simd_kernel_name(kernel));
    fnc_random stream;
    fnc_random_init(&stream, key, 0, 0);
    for (int64_t k = 0; k < shape_beta(shape); k++)
        result->values[k] = (float)(house->start[k] + START_SCATTER * fnc_random_normal(&stream));
    return FNC_OK;
}

void chain_free(chain *walk) {
    free(walk->values);
    free(walk->table);
    free(walk->columns);
    free(walk->member_sums);
    *walk = (chain){0};
}

void chain_advance(chain *walk) {
    void (*sweep)(chain *, fnc_random *) = gibbs_sweep_portable;
#ifdef HAVE_AVX2
    if (walk->kernel == SIMD_AVX2)
        sweep = gibbs_sweep_avx2;
#endif
    fnc_random stream;
    fnc_random_init(&stream, walk->key, 0, ++walk->iteration);
    sweep(walk, &stream);
    if (walk->moves & MOVE_EXPAND)
        expand_space(walk->house->shape, walk->values, &stream);
}

void chain_record(const chain *walk, const sampler_settings *settings, float *draws) {
    int64_t since_burnin = walk->iteration - settings->burnin;
    if (since_burnin <= 0 || since_burnin % settings->thin != 0)
        return;
    int64_t parameters = shape_parameters(walk->house->shape);
    float *draw = draws + (since_burnin / settings->thin - 1) * parameters;
    memcpy(draw, walk->values, parameters * sizeof *draw);
    standardise_draw(walk->house->shape, draw);
}
