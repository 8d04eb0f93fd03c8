/* The truncated normal, by inverting its distribution function:
 *
 *     t ~ N(mean, 1) given t > 0   is   mean - Phi^-1(p),   with p uniform below Phi(mean).
 *
 * Single precision is too coarse where p is within TAIL of 0 or 1. There p only says in which tail
 * the value lies, and rejection sampling places it, however far out that is.
 *
 * Each step is written for a batch of vectors, whose chains of latency then overlap. */
#ifndef IDEALPOINT_MODEL_TRUNCATED_H
#define IDEALPOINT_MODEL_TRUNCATED_H

#include "apps/common/simd/vector_random.h"
#include "legislature.h"

#define TAIL 0x1p-14F
#define TAIL_EDGE 3.84193069F /* Phi(-TAIL_EDGE) = TAIL */

/* Phi(-|x|), to a relative 1.5e-6 down to TAIL and with no larger an absolute error beyond. */
SIMD_INLINE void batch_normal_tail(const vfloat *x, vfloat *tail) {
    static const float fit[] = {/* Phi(-a)^(-1/8), 0 <= a <= 6 */
                                1.12510470e-07F,  -1.61658807e-06F, 1.26939567e-05F,
                                -4.77645444e-05F, 1.58635201e-04F,  6.91500609e-05F,
                                1.09572278e-03F,  9.36610810e-03F,  4.88404371e-02F,
                                1.08759493e-01F,  1.09050775e+00F};
    vfloat a[BATCH];
    UNROLLED for (int v = 0; v < BATCH; v++) {
        a[v] = vec_min(vec_abs(x[v]), vec_all(8)); /* past 6 the fit only has to be tiny */
        tail[v] = vec_all(fit[0]);
    }
    UNROLLED for (int k = 1; k < 11; k++) {
        UNROLLED for (int v = 0; v < BATCH; v++) {
            tail[v] = vec_fma(tail[v], a[v], vec_all(fit[k]));
        }
    }
    UNROLLED for (int k = 0; k < 3; k++) {
        UNROLLED for (int v = 0; v < BATCH; v++) {
            tail[v] *= tail[v];
        }
    }
    UNROLLED for (int v = 0; v < BATCH; v++) {
        tail[v] = 1.0F / tail[v];
    }
}

/* -Phi^-1(p) for TAIL <= p <= 1/2. */
SIMD_INLINE void batch_upper_quantile(const vfloat *p, vfloat *x) {
#if LANES == 8
    /* A column for each octave of sqrt(p) from 2^-7, in the distance from the octave's start. One
     * shuffle looks up a coefficient for all lanes, which is cheaper than a logarithm. */
    static const float fit[7][LANES] = {
        {3.12543273e+10F, 5.15080416e+08F, 8.53162800e+06F, 1.42090688e+05F, 2.37807886e+03F,
         3.82545700e+01F, -2.11564579e+01F},
        {-1.15920486e+09F, -3.82463440e+07F, -1.26864538e+06F, -4.23332969e+04F, -1.42135681e+03F,
         -4.78463478e+01F, 7.62582481e-01F},
        {2.09668780e+07F, 1.38563350e+06F, 9.20959766e+04F, 6.16087842e+03F, 4.14811584e+02F,
         2.75904865e+01F, -8.80358219e-01F},
        {-2.76597844e+05F, -3.66511523e+04F, -4.88684375e+03F, -6.56400574e+02F, -8.90973663e+01F,
         -1.25723057e+01F, -3.13680100e+00F},
        {3.54408521e+03F, 9.43403259e+02F, 2.52655365e+02F, 6.79664459e+01F, 1.81745205e+01F,
         4.52365685e+00F, 1.88847736e-01F},
        {-6.28126793e+01F, -3.42278328e+01F, -1.89685211e+01F, -1.07765779e+01F, -6.37343264e+00F,
         -4.06522226e+00F, -3.14680862e+00F},
        {3.84193015e+00F, 3.48710346e+00F, 3.09726858e+00F, 2.66006684e+00F, 2.15387392e+00F,
         1.53411973e+00F, 6.74489617e-01F}};
    vfloat distance[BATCH];
    vint octave[BATCH]; /* a shuffle reads its lowest three bits */
    UNROLLED for (int v = 0; v < BATCH; v++) {
        vfloat root = vec_sqrt(p[v]);
        octave[v] = (vint)root >> 23;
        distance[v] = root - (vfloat)((vint)root & 0x7f800000);
        x[v] = vec_lookup(vec_load(fit[0]), octave[v]);
    }
    UNROLLED for (int k = 1; k < 7; k++) {
        UNROLLED for (int v = 0; v < BATCH; v++) {
            x[v] = vec_fma(x[v], distance[v], vec_lookup(vec_load(fit[k]), octave[v]));
        }
    }
#else
    UNROLLED for (int v = 0; v < BATCH; v++) {
        x[v] = vec_normal_quantile(1.0F - p[v], p[v]);
    }
#endif
}

/* How far a standard normal lies beyond `edge`, given that this is between 0 and `width`. It is
 * proposed from an exponential, whose remainder on division by the width is the truncated one. */
static inline float draw_excess(vector_random *random, float edge, float width) {
    for (;;) {
        vfloat exponentials = vec_random_exponential(random);
        float excess = fmodf(exponentials[0] / edge, width);
        if (2 * exponentials[1] > excess * excess)
            return excess;
    }
}

/* t, given that it lies TAIL_EDGE or more above its mean, or else as far below. */
static inline float draw_in_tail(vector_random *random, float mean, bool above) {
    if (above)
        return fmaxf(mean + TAIL_EDGE, 0) + draw_excess(random, fmaxf(TAIL_EDGE, -mean), INFINITY);
    float width = mean - TAIL_EDGE;
    return width > 0 ? width - draw_excess(random, TAIL_EDGE, width) : 0; /* 0 by rounding only */
}

/* Draws those values of a batch again whose p is in a tail. They keep their signs. */
__attribute__((noinline)) static void redraw_tails(vector_random *random, const float *means,
                                                   const float *p, float *values) {
    for (int c = 0; c < BATCH * LANES; c++)
        if (p[c] < TAIL || p[c] > 1 - TAIL)
            values[c] = copysignf(draw_in_tail(random, means[c], p[c] < TAIL), values[c]);
}

/* The sign bits of a batch, from one word in which its first cell has the highest bit. */
SIMD_INLINE void batch_signs(uint32_t word, vbits *signs) {
    vbits bits;
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        bits[lane] = lane;
    }
    bits = word << bits;
    UNROLLED for (int v = 0; v < BATCH; v++) {
        signs[v] = bits << v * LANES & SIGN_BIT;
    }
}

/* Replaces each mean in `values` by a draw from N(mean, 1), given that it is negative where
 * `negatives` says so and positive elsewhere. `spare` is room for as many values. */
static inline void draw_truncated(vector_random *random, int64_t batches, const uint32_t *negatives,
                                  float *values, float *spare) {
    vector_random local = *random; /* a copy can stay in registers */
    for (int64_t b = 0; b < batches; b++) {
        float *here = values + b * BATCH * LANES;
        vfloat mean[BATCH], tail[BATCH];
        vbits signs[BATCH];
        batch_signs(negatives[b], signs);
        UNROLLED for (int v = 0; v < BATCH; v++) {
            mean[v] = vec_load(here + v * LANES);
        }
        batch_normal_tail(mean, tail);
        UNROLLED for (int v = 0; v < BATCH; v++) {
            vfloat turned = (vfloat)((vbits)vec_load(here + v * LANES) ^ signs[v]);
            vfloat allowed = vec_select((vint)turned >> 31, tail[v], 1.0F - tail[v]);
            vec_store(here + v * LANES, turned);
            vec_store(spare + (b * BATCH + v) * LANES, allowed * vec_random_uniform(&local));
        }
    }
    *random = local;
    for (int64_t b = 0; b < batches; b++) {
        float *here = values + b * BATCH * LANES;
        const float *p = spare + b * BATCH * LANES;
        vfloat nearer[BATCH], size[BATCH], least = vec_all(1), drawn[BATCH];
        UNROLLED for (int v = 0; v < BATCH; v++) {
            nearer[v] = vec_min(vec_load(p + v * LANES), 1.0F - vec_load(p + v * LANES));
            least = v ? vec_min(least, nearer[v]) : nearer[v];
        }
        batch_upper_quantile(nearer, size);
        vbits signs[BATCH];
        batch_signs(negatives[b], signs);
        UNROLLED for (int v = 0; v < BATCH; v++) {
            vbits down = (vbits)(0.5F - vec_load(p + v * LANES)) & SIGN_BIT;
            vfloat t = vec_load(here + v * LANES) + (vfloat)((vbits)size[v] ^ down);
            drawn[v] = (vfloat)((vbits)vec_abs(t) | signs[v]); /* rounding may cross 0 */
        }
        if (__builtin_expect(vec_any(least < TAIL), 0)) {
            float redrawn[BATCH * LANES];
            UNROLLED for (int v = 0; v < BATCH; v++) {
                vec_store(redrawn + v * LANES, drawn[v]);
            }
            redraw_tails(random, here, p, redrawn);
            memcpy(here, redrawn, sizeof redrawn);
        } else {
            UNROLLED for (int v = 0; v < BATCH; v++) {
                vec_store(here + v * LANES, drawn[v]);
            }
        }
    }
}

#endif
