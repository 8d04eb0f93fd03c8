/* Standard normal numbers in bulk, by Box and Muller's method, trimmed because they are half of a
 * plain step. The work goes in passes, each with several independent chains side by side: a
 * processor looks too little ahead to overlap whole logarithms by itself. */
#ifndef APPS_DMC_MODEL_NORMALS_H
#define APPS_DMC_MODEL_NORMALS_H

#include "apps/common/simd/vector_random.h"

enum { CHAINS = 4, NORMALS_AT_ONCE = 2 * CHAINS };

#define EACH_CHAIN(c) UNROLLED for (int(c) = 0; (c) < CHAINS; (c)++)

/* Horner's rule for `scale` times a polynomial, from the highest power down. */
SIMD_INLINE void chain_polynomial(const vfloat x[CHAINS], float scale, const float *coefficients,
                                  int count, vfloat result[CHAINS]) {
    EACH_CHAIN(c) result[c] = vec_all(scale * coefficients[0]);
    UNROLLED for (int k = 1; k < count; k++) {
        EACH_CHAIN(c) result[c] = vec_fma(result[c], x[c], vec_all(scale * coefficients[k]));
    }
}

/* Gives a group its odd integers for the radii, and then its angles in quarter turns. One draw
 * serves two angles, which leaves 2^17 evenly spaced directions. */
SIMD_INLINE void draw_group(vector_random *random, vfloat group[NORMALS_AT_ONCE]) {
    EACH_CHAIN(c) group[c] = __builtin_convertvector((vint)(vec_random_bits(random) | 1U), vfloat);
    UNROLLED for (int c = 0; c < CHAINS; c += 2) {
        vbits bits = vec_random_bits(random);
        group[CHAINS + c] = __builtin_convertvector((vint)bits >> 16, vfloat) * 0x1p-15F;
        group[CHAINS + c + 1] = __builtin_convertvector((vint)(bits << 16), vfloat) * 0x1p-31F;
    }
}

/* n becomes sqrt(-2 log(|n| / 2^31)), with n's sign. The logarithm is that of vec_log. */
SIMD_INLINE void find_radii(vfloat group[CHAINS]) {
    static const float fit[] = {-1.01066020e-01F, 1.62224548e-01F,  -1.72508709e-01F,
                                1.99001828e-01F,  -2.49699073e-01F, 3.33350583e-01F,
                                -5.00003651e-01F, 9.99999945e-01F};
    const int32_t root_half = 0x3f3504f3;
    vfloat f[CHAINS], whole[CHAINS], ratio[CHAINS];
    EACH_CHAIN(c) {
        vint offset = (vint)vec_abs(group[c]) - (root_half + (31 << 23));
        f[c] = (vfloat)((offset & 0x007fffff) + root_half) - 1.0F;
        whole[c] = __builtin_convertvector(offset >> 23, vfloat) * (float)(-2 * M_LN2);
    }
    chain_polynomial(f, -2, fit, 8, ratio);
    EACH_CHAIN(c) {
        vfloat radius = vec_sqrt(vec_fma(ratio[c], f[c], whole[c]));
        group[c] = (vfloat)((vbits)radius | ((vbits)group[c] & SIGN_BIT));
    }
}

/* An angle covers a half circle, and the sign of the radius picks which. */
SIMD_INLINE void turn_radii(vfloat group[NORMALS_AT_ONCE]) {
    static const float odd[] = {1.51678527e-04F, -4.67415749e-03F, 7.96899269e-02F,
                                -6.45963761e-01F, 1.57079632e+00F};
    static const float even[] = {8.58190586e-04F, -2.08106275e-02F, 2.53650745e-01F,
                                 -1.23369821e+00F, 9.99999953e-01F};
    vfloat *angles = group + CHAINS, squares[CHAINS], sines[CHAINS], cosines[CHAINS];
    EACH_CHAIN(c) squares[c] = angles[c] * angles[c];
    chain_polynomial(squares, 1, odd, 5, sines);
    chain_polynomial(squares, 1, even, 5, cosines);
    EACH_CHAIN(c) {
        angles[c] = angles[c] * group[c] * sines[c];
        group[c] *= cosines[c];
    }
}

typedef struct read_ahead {
    const char *from;
    int64_t done, bytes;
} read_ahead;

SIMD_INLINE void fetch_more(read_ahead *ahead) {
    enum { LINE = 64, AT_ONCE = 2 * LINE };
    if (ahead->done + AT_ONCE > ahead->bytes)
        return;
    __builtin_prefetch(ahead->from + ahead->done);
    __builtin_prefetch(ahead->from + ahead->done + LINE);
    ahead->done += AT_ONCE;
}

/* Writes `count` vectors of standard normals, rounded up to a multiple of NORMALS_AT_ONCE. Memory
 * is idle meanwhile, so this also fetches the `bytes` at `needed_next`, or as many as it can. */
static inline void batch_draw_normals(vector_random *random, vfloat *normals, int64_t count,
                                      const void *needed_next, int64_t bytes) {
    read_ahead ahead = {needed_next, 0, bytes};
    vector_random local = *random;
    for (int64_t k = 0; k < count; k += NORMALS_AT_ONCE) {
        fetch_more(&ahead);
        draw_group(&local, normals + k);
    }
    *random = local;
    for (int64_t k = 0; k < count; k += NORMALS_AT_ONCE) {
        fetch_more(&ahead);
        find_radii(normals + k);
    }
    for (int64_t k = 0; k < count; k += NORMALS_AT_ONCE) {
        fetch_more(&ahead);
        turn_radii(normals + k);
    }
}

#endif
