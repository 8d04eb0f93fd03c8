/* When a chain follows a Hamiltonian trajectory, how far, and with what masses. It learns these in
 * the burn-in and keeps them afterwards, so that the draws come from one fixed sampler. */
#ifndef IDEALPOINT_MODEL_TUNING_H
#define IDEALPOINT_MODEL_TUNING_H

#include "chain.h"

/* The parameters of one dimension, or their forces or momenta, each part in whole vectors. */
typedef struct phase_point {
    float *x, *beta, *alpha;
} phase_point;

/* The Cholesky factor of the inverse mass. A vote's is (own.beta, 0; shared, own.alpha). The
 * padding has 0, and so never moves. */
typedef struct phase_scales {
    phase_point own;
    float *shared;
} phase_scales;

static inline int64_t in_whole_vectors(int64_t count) {
    return (count + MAX_LANES - 1) / MAX_LANES * MAX_LANES;
}

static inline int64_t phase_length(draw_shape shape) {
    return in_whole_vectors(shape.members) + 2 * in_whole_vectors(shape.votes);
}

static inline phase_point phase_point_in(float *floats, draw_shape shape) {
    float *beta = floats + in_whole_vectors(shape.members);
    return (phase_point){floats, beta, beta + in_whole_vectors(shape.votes)};
}

/* The floats that follow a chain's values in its state. They start as zeros. */
int64_t tuning_length(draw_shape shape);

phase_scales tuning_scales(const chain *walk);

/* Fixes one step and the same scale for all parameters, in place of what a burn-in would learn. */
void tuning_set(chain *walk, float step, float scale);

/* After an iteration's Gibbs sweep: learns from it, and follows a trajectory if one is due. */
void tuning_take_turn(chain *walk, fnc_random *stream);

/* Leaves the values, and then their forces, as phase points in room.phase. */
void hamilton_survey_portable(chain *walk);
void hamilton_survey_avx2(chain *walk);

/* Returns the probability with which the trajectory's end was accepted. */
double hamilton_step_portable(chain *walk, float step, int leaps, fnc_random *stream);
double hamilton_step_avx2(chain *walk, float step, int leaps, fnc_random *stream);

#endif
