/* What to sample, and for how long. */
#ifndef IDEALPOINT_MODEL_SETTINGS_H
#define IDEALPOINT_MODEL_SETTINGS_H

#include "apps/common/simd/kernel.h"
#include "vote_matrix.h"

enum {
    MAX_DIMS = 4,
    MIN_DRAWS = 4, /* a chain; fewer cannot be split into halves that have a variance */
    SETTING_UNSET = -1
};

typedef struct sampler_settings {
    int64_t dims;
    int64_t chains;
    int64_t iterations; /* a chain, with the burn-in; unset: 5000 more than the burn-in */
    int64_t burnin;     /* unset: a sixth of the iterations, or 1000 if they are unset too */
    int64_t thin;       /* unset: the least that keeps at most 1000 draws a chain */
    uint64_t seed;
    /* For each dimension, the member whose mean is positive. Unset: the member who is the most
     * standard deviations from zero. */
    int64_t anchors[MAX_DIMS];
    simd_kernel kernel; /* from simd_kernel_choose */
} sampler_settings;

/* One dimension, four chains, seed 1, the portable kernel, and the rest unset. */
sampler_settings sampler_defaults(void);

/* Fills in iterations, burnin and thin where they are unset, and checks the settings against each
 * other and the size of the matrix, whose choices it does not read. Returns 0 or
 * FNC_ERROR_ARGUMENT, with a reason that names the option in fnc_error_message(). */
int sampler_resolve(sampler_settings *settings, const vote_matrix *matrix);

/* The iterations to which chains that have not mixed go on next: twice as many after the burn-in,
 * up to 16 times those of `first` and 2^27 numbers in all draws. 0 once that cap is reached. */
int64_t sampler_next_length(const sampler_settings *settings, int64_t first,
                            const vote_matrix *matrix);

/* Draws kept by each chain: those of iterations burnin + thin, burnin + 2 thin, and so on. */
int64_t sampler_draws(const sampler_settings *settings);

/* An upper estimate of the bytes that rank 0 needs, with `workers` chains running on it at once.
 * It does not read the choices. */
double sampler_memory(const sampler_settings *settings, const vote_matrix *matrix, int64_t workers);

#endif
