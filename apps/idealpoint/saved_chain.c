#include "saved_chain.h"

#include <string.h>

/* A state of format 1 ends before the tuning. Such a chain goes on without trajectories. */
enum { UNTUNED_FORMAT = 1, FORMAT = 2 };

static int64_t draws_until(int64_t iteration, const sampler_settings *settings) {
    return iteration > settings->burnin ? (iteration - settings->burnin) / settings->thin : 0;
}

int64_t stretch_draws(const stretch *part, int64_t iteration) {
    return draws_until(iteration, part->settings) - draws_until(part->start, part->settings);
}

static int64_t state_offset(const stretch *part, int64_t iteration) {
    return stretch_draws(part, iteration) * shape_parameters(part->shape);
}

static size_t state_size(draw_shape shape, int64_t format) {
    return (format == FORMAT ? chain_state_length(shape) : shape_parameters(shape)) * sizeof(float);
}

static size_t size_at(const stretch *part, int64_t iteration, int64_t format) {
    return sizeof(saved_chain) + state_offset(part, iteration) * sizeof(float) +
           state_size(part->shape, format);
}

size_t saved_chain_size(const stretch *part) {
    return size_at(part, part->settings->iterations, FORMAT);
}

int saved_chain_load(saved_chain *saved, fnc_call *call, chain *walk, const stretch *part) {
    size_t size = fnc_call_load(call, saved, saved_chain_size(part));
    if (size == 0) {
        saved->format = FORMAT;
        return 0;
    }
    if (saved->format < UNTUNED_FORMAT || saved->format > FORMAT ||
        size != size_at(part, saved->iteration, saved->format))
        return fnc_fail("the saved chain is from a later funcentric");
    walk->iteration = saved->resumed_at = saved->iteration;
    memcpy(walk->values, saved->draws + state_offset(part, saved->iteration),
           state_size(part->shape, saved->format));
    if (saved->format == UNTUNED_FORMAT)
        walk->moves &= ~MOVE_HAMILTON;
    return 0;
}

size_t saved_chain_close(saved_chain *saved, const chain *walk, const stretch *part) {
    saved->iteration = walk->iteration;
    memcpy(saved->draws + state_offset(part, walk->iteration), walk->values,
           state_size(part->shape, saved->format));
    return size_at(part, walk->iteration, saved->format);
}

const float *saved_chain_last_state(const saved_chain *saved, const stretch *part) {
    return saved->format == FORMAT ? saved->draws + state_offset(part, saved->iteration) : NULL;
}
