/* A Metropolis step for one row with its latent values integrated out.
 *
 * Given the latent values, a row's terms are known to about 1 / sqrt(cells). For a lopsided or
 * party-line vote, or an extreme member, the posterior is tens of times wider than that, and Gibbs
 * steps crawl. This step proposes from the local gradient g and curvature H of the log posterior,
 *
 *     terms' ~ N(terms + h H^-1 g, h (2 - h) H^-1),
 *
 * which would always be accepted if the posterior were normal. */
#ifndef IDEALPOINT_MODEL_LANGEVIN_H
#define IDEALPOINT_MODEL_LANGEVIN_H

#include "apps/common/simd/vector_random.h"
#include "row.h"

/* The row's log likelihood, the sum of log Phi(mean). Leaves the slope of each cell's term,
 * phi(mean) / Phi(mean), in r->spare. */
static inline double log_likelihood(const row *r) {
    const float *means = r->means;
    float *slopes = r->spare;
    /* One logarithm serves a product of several factors, each at least about 0.4 / |mean|. */
    const int64_t run = 8 * LANES, count = r->padded;
    vfloat sum = vec_all(0);
    for (int64_t first = 0; first < count; first += run) {
        vfloat product = vec_all(1), squares = vec_all(0);
        for (int64_t c = first, end = first + run < count ? first + run : count; c < end;
             c += LANES) {
            vfloat mean = vec_load(means + c), bell = vec_bell(mean);
            vfloat tail = vec_scaled_normal_tail(mean);
            vint negative = mean < 0.0F;
            /* For a negative mean, exp(-mean^2 / 2) goes straight into the logarithm. */
            vfloat factor = vec_select(negative, tail, vec_fma(-bell, tail, vec_all(1)));
            squares = vec_fma(vec_where(negative, mean), mean, squares);
            product *= factor;
            vec_store(slopes + c, 0.39894228F * vec_select(negative, vec_all(1), bell) / factor);
        }
        sum += vec_log(product) - 0.5F * squares;
    }
    return vec_sum(sum);
}

/* The log posterior at `terms`, and in `local` its gradient and curvature in the first `size`. */
SIMD_INLINE double survey(const row *r, int dims, int size, double prior, const double *terms,
                          gaussian *local) {
    predict_row(r, dims, terms);
    double log_density = log_likelihood(r);
    row_sums sums = {0};
    for (int64_t c = 0; c < r->padded; c += LANES) {
        vfloat slope = vec_load(r->spare + c);
        add_cells(&sums, r, size, c, slope, slope * vec_abs(slope + vec_load(r->means + c)));
    }
    total_sums(&sums, size, prior, local);
    UNROLLED for (int k = 0; k < size; k++) {
        local->centre[k] -= prior * terms[k];
        log_density -= prior * terms[k] * terms[k] / 2;
    }
    gaussian_factor(local, size);
    return log_density;
}

/* Updates the first `size` terms, whose prior is N(0, 1 / prior), with the step h in (0, 2). */
SIMD_INLINE void langevin_step(const row *r, int dims, int size, double prior, double h,
                               random_pool *pool, double *terms) {
    const double variance = h * (2 - h);
    gaussian here, there;
    double step[MAX_TERMS], proposal[MAX_TERMS];
    double gain = -survey(r, dims, size, prior, terms, &here);
    UNROLLED for (int k = 0; k < size; k++) {
        double noise = pool_normal(pool);
        step[k] = h * here.centre[k] + sqrt(variance) * noise;
        gain += noise * noise / 2;
    }
    gaussian_colour(&here, size, step);
    UNROLLED for (int k = 0; k <= dims; k++) {
        proposal[k] = k < size ? terms[k] + step[k] : terms[k];
    }
    gain += survey(r, dims, size, prior, proposal, &there);

    gaussian_whiten(&there, size, step);
    double narrowing = 1;
    UNROLLED for (int k = 0; k < size; k++) {
        double way_back = step[k] + h * there.centre[k];
        gain -= way_back * way_back / (2 * variance);
        narrowing *= there.lower[k][k] * here.inverse_diagonal[k];
    }
    if (gain + log(narrowing) > -pool_exponential(pool))
        memcpy(terms, proposal, size * sizeof *terms);
}

#endif
