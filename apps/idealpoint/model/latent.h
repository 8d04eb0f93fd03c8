/* The truncated normal: t ~ N(mean, 1) given t > 0. */
#ifndef IDEALPOINT_MODEL_LATENT_H
#define IDEALPOINT_MODEL_LATENT_H

#include "apps/common/simd/vector_random.h"

/* Below this mean, inversion would leave the range of vec_normal_quantile. */
#define FAR_MEAN (-4.0F)

/* Robert's rejection from an exponential, which gets better the further out the mean is. */
static inline float draw_far_latent(random_pool *pool, double mean) {
    double mode = 2 / (sqrt(mean * mean + 4) - mean), rate = mode - mean;
    for (;;) {
        double t = pool_exponential(pool) / rate;
        if (2 * pool_exponential(pool) > (t - mode) * (t - mode))
            return (float)t;
    }
}

/* By inversion: t = mean - Phi^-1(u Phi(mean)). `count` is a multiple of LANES, and `spare` is
 * room for as many. Two short loops overlap better in the processor than one long one. */
static inline void draw_latents(random_pool *pool, int64_t count, const float *means,
                                float *latents, float *spare) {
    vector_random generator = pool->generator;
    vfloat lowest = vec_all(0);
    for (int64_t c = 0; c < count; c += LANES) {
        vfloat mean = vec_load(means + c);
        lowest = vec_min(lowest, mean);
        vfloat tail = vec_bell(mean) * vec_scaled_normal_tail(mean);
        vfloat u = vec_random_uniform(&generator), sliver = u * tail;
        vint negative = mean < 0.0F;
        vec_store(latents + c, vec_select(negative, sliver, u - sliver));
        vec_store(spare + c, vec_select(negative, 1.0F - sliver, (1.0F - u) + sliver));
    }
    pool->generator = generator;
    for (int64_t c = 0; c < count; c += LANES) {
        vfloat noise = vec_normal_quantile(vec_load(latents + c), vec_load(spare + c));
        vec_store(latents + c, vec_abs(vec_load(means + c) - noise)); /* rounding may cross 0 */
    }
    if (vec_any(lowest < FAR_MEAN))
        for (int64_t c = 0; c < count; c++)
            if (means[c] < FAR_MEAN)
                latents[c] = draw_far_latent(pool, means[c]);
}

#endif
