#include "saved_chain.h"

#include <string.h>

enum { FORMAT = 1 };

static size_t draw_size(draw_shape shape) {
    return shape_parameters(shape) * sizeof(float);
}

static int64_t draws_until(int64_t iteration, const sampler_settings *settings) {
    return iteration > settings->burnin ? (iteration - settings->burnin) / settings->thin : 0;
}

static size_t size_at(int64_t iteration, draw_shape shape, const sampler_settings *settings) {
    return sizeof(saved_chain) + (draws_until(iteration, settings) + 1) * draw_size(shape);
}

static float *values_in(saved_chain *saved, draw_shape shape, const sampler_settings *settings) {
    return saved->draws + draws_until(saved->iteration, settings) * shape_parameters(shape);
}

size_t saved_chain_size(draw_shape shape, const sampler_settings *settings) {
    return size_at(settings->iterations, shape, settings);
}

int saved_chain_load(saved_chain *saved, fnc_call *call, chain *walk,
                     const sampler_settings *settings) {
    draw_shape shape = walk->house->shape;
    size_t size = fnc_call_load(call, saved, saved_chain_size(shape, settings));
    if (size == 0) {
        saved->format = FORMAT;
        return 0;
    }
    if (saved->format != FORMAT || size != size_at(saved->iteration, shape, settings))
        return fnc_fail("the saved chain is from a later funcentric");
    walk->iteration = saved->resumed_at = saved->iteration;
    memcpy(walk->values, values_in(saved, shape, settings), draw_size(shape));
    return 0;
}

int saved_chain_save(saved_chain *saved, fnc_call *call, const chain *walk,
                     const sampler_settings *settings) {
    draw_shape shape = walk->house->shape;
    saved->iteration = walk->iteration;
    memcpy(values_in(saved, shape, settings), walk->values, draw_size(shape));
    return fnc_call_save(call, saved, size_at(walk->iteration, shape, settings));
}
