/* The latent values: z ~ N(beta . x - alpha, 1), given z > 0 for a yea and z < 0 for a nay.
 *
 * The model predicts most choices, so a plain normal draw usually lands on the right side and is
 * kept. The misses are listed and drawn again, by inverting the distribution function. */
#ifndef IDEALPOINT_MODEL_LATENT_H
#define IDEALPOINT_MODEL_LATENT_H

#include "apps/common/simd/vector_random.h"
#include "chain.h"

/* Below this mean, inversion would leave the range of vec_normal_quantile. */
#define FAR_MEAN (-4.0F)

/* The cells of one block of votes. */
typedef struct block_cells {
    const block_entry *entries;
    int64_t count;    /* of entries */
    int64_t observed; /* cells */
} block_cells;

/* Robert's rejection from an exponential, which gets better the further out the mean is. */
static inline float draw_far_positive(vector_random *random, float mean) {
    float mode = 2 / (sqrtf(mean * mean + 4) - mean), rate = mode - mean;
    for (;;) {
        vfloat exponentials = vec_random_exponential(random);
        float t = exponentials[0] / rate;
        if (2 * exponentials[1] > (t - mode) * (t - mode))
            return t;
    }
}

/* t ~ N(mean, 1) given t > 0, as mean - Phi^-1(u Phi(mean)). It works on whole vectors, and
 * `spare` is room for as many. Two short loops overlap better in the processor than a long one. */
static inline void draw_positive(vector_random *random, int64_t count, const float *means,
                                 float *drawn, float *spare) {
    vector_random local = *random;
    vfloat lowest = vec_all(0);
    for (int64_t c = 0; c < count; c += LANES) {
        vfloat mean = vec_load(means + c);
        lowest = vec_min(lowest, mean);
        vfloat tail = vec_bell(mean) * vec_scaled_normal_tail(mean);
        vfloat u = vec_random_uniform(&local), sliver = u * tail;
        vint negative = mean < 0.0F;
        vec_store(drawn + c, vec_select(negative, sliver, u - sliver));
        vec_store(spare + c, vec_select(negative, 1.0F - sliver, (1.0F - u) + sliver));
    }
    *random = local;
    for (int64_t c = 0; c < count; c += LANES) {
        vfloat noise = vec_normal_quantile(vec_load(drawn + c), vec_load(spare + c));
        vec_store(drawn + c, vec_abs(vec_load(means + c) - noise)); /* rounding may cross 0 */
    }
    if (vec_any(lowest < FAR_MEAN))
        for (int64_t c = 0; c < count; c++)
            if (means[c] < FAR_MEAN)
                drawn[c] = draw_far_positive(random, means[c]);
}

static inline void redraw_misses(const workspace *room, int64_t count, vector_random *random) {
    const int32_t *misses = room->misses;
    float *latents = room->latents, *redrawn = room->redrawn;
    vec_store(room->means + count, vec_all(0));
    draw_positive(random, count, room->means, redrawn, room->spare);
    for (int64_t k = 0; k < count; k++) {
        uint32_t missed, size; /* as integers this takes half the instructions of copysignf */
        memcpy(&missed, latents + misses[k], sizeof missed);
        memcpy(&size, redrawn + k, sizeof size);
        uint32_t bits = size | (~missed & SIGN_BIT);
        memcpy(latents + misses[k], &bits, sizeof bits);
    }
}

/* Fills room->latents[entry][lane], with 0 where no choice was made. `terms` are the votes'. */
SIMD_INLINE void draw_latents(const workspace *room, block_cells cells, const float *x, int dims,
                              const vfloat *terms, vector_random *random) {
    fill_normals(random, room->normals, cells.observed);
    const lane_tables *lanes = room->lanes;
    const float *normals = room->normals;
    float *means = room->means, *latents = room->latents;
    int32_t *misses = room->misses;
    int64_t count = 0;
    vint place = {0};
    for (int64_t e = 0; e < cells.count; e++, place += LANES) {
        const block_entry *entry = cells.entries + e;
        size_t observed = entry->observed, nays = entry->nays;
        vfloat mean = -terms[dims];
        UNROLLED for (int k = 0; k < dims; k++) {
            mean = vec_fma(terms[k], vec_all(x[(int64_t)entry->member * dims + k]), mean);
        }
        vfloat z = mean + vec_pick(vec_load(normals), lanes->spread[observed]);
        z = vec_where(vint_load(lanes->mask[observed]), z);
        normals += count_lanes(observed);
        vec_store(latents + e * LANES, z);
        size_t missed = vec_signs(z) ^ nays;
        /* A miss has the wrong sign, so its choice has the other one. */
        vfloat towards_choice = (vfloat)((vbits)mean ^ (~(vbits)z & SIGN_BIT));
        vec_store(means + count, vec_pick(towards_choice, lanes->list[missed]));
        vint_store(misses + count, place + vint_load(lanes->list[missed]));
        count += count_lanes(missed);
    }
    redraw_misses(room, count, random);
}

#endif
