/* The draws of all chains, in one frame of reference, and what they say.
 * The model is P(member i votes yea on j) = Phi(beta_j . x_i - alpha_j). */
#ifndef IDEALPOINT_MODEL_POSTERIOR_H
#define IDEALPOINT_MODEL_POSTERIOR_H

#include "settings.h"

/* R-hat and the effective sample size are NaN where the draws are too few or all equal. */
typedef struct parameter_summary {
    double mean, sd;
    double q025, median, q975;
    double rhat; /* rank-normalised and split; the larger of bulk and folded */
    double ess;  /* bulk */
} parameter_summary;

/* A member's place in one dimension, from 1 (the lowest) to the number of members. */
typedef struct rank_summary {
    int64_t q025, median, q975;
} rank_summary;

/* A draw is `parameters` numbers: x[member][dim], then beta[vote][dim], then alpha[vote]. */
typedef struct posterior {
    int64_t members, votes, dims;
    int64_t parameters;
    int64_t chains, draws;        /* draws in each chain */
    float *values;                /* [chain][draw][parameter] */
    parameter_summary *summaries; /* [parameter] */
    rank_summary *ranks;          /* [member][dim], so indexed by posterior_x too */
} posterior;

static inline int64_t posterior_x(const posterior *p, int64_t member, int64_t dim) {
    return member * p->dims + dim;
}

static inline int64_t posterior_beta(const posterior *p, int64_t vote, int64_t dim) {
    return (p->members + vote) * p->dims + dim;
}

static inline int64_t posterior_alpha(const posterior *p, int64_t vote) {
    return (p->members + p->votes) * p->dims + vote;
}

static inline float *posterior_draw(const posterior *p, int64_t chain, int64_t draw) {
    return p->values + (chain * p->draws + draw) * p->parameters;
}

/* Makes room for the draws and their summaries. Returns an fnc_status; call posterior_free whatever
 * it is. */
int posterior_create(const vote_matrix *matrix, const sampler_settings *settings,
                     posterior *result);

/* Fills in the summaries and ranks from the values. Returns an fnc_status. */
int posterior_summarise(posterior *p);

/* Frees the arrays and zeroes the struct. */
void posterior_free(posterior *p);

#endif
