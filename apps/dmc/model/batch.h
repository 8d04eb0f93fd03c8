/* What the kernels share. They move a batch of LANES walkers at once, one in each lane. */
#ifndef APPS_DMC_MODEL_BATCH_H
#define APPS_DMC_MODEL_BATCH_H

#include "apps/common/simd/vector_random.h"
#include "apps/common/simd/vector_rows.h"
#include "walkers.h"

#include <stdlib.h>

/* Aligned for vectors. NULL comes with an error message. */
static inline void *batch_allocate(size_t size) {
    void *memory = aligned_alloc(sizeof(vfloat), size);
    if (!memory)
        fnc_fail("out of memory for moving walkers");
    return memory;
}

static inline int batch_size(int64_t walkers_left) {
    return walkers_left < LANES ? (int)walkers_left : LANES;
}

SIMD_INLINE vfloat vec_dot(const vfloat a[3], const vfloat b[3]) {
    return vec_fma(a[0], b[0], vec_fma(a[1], b[1], a[2] * b[2]));
}

SIMD_INLINE vfloat vec_clamp(vfloat x, float least, float most) {
    return vec_min(vec_max(x, vec_all(least)), vec_all(most));
}

enum { NORMALS_AT_ONCE = 4 };

/* Writes `count` vectors of standard normals, rounded up to a multiple of NORMALS_AT_ONCE. This is
 * Box and Muller's method, trimmed because it is most of a plain step: one draw serves two angles,
 * which leaves 2^17 evenly spaced directions, and two passes keep the constants in registers. */
static inline void batch_draw_normals(vector_random *random, vfloat *normals, int64_t count) {
    vector_random local = *random;
    for (int64_t k = 0; k < count; k += NORMALS_AT_ONCE) {
        UNROLLED for (int pair = 0; pair < 2; pair++) {
            vfloat u = __builtin_convertvector((vint)(vec_random_bits(&local) | 1U), vfloat);
            vfloat radius = vec_sqrt(vec_abs(2.0F * vec_log(vec_abs(u) * 0x1p-31F)));
            normals[k + 2 * pair] = (vfloat)((vbits)radius | ((vbits)u & SIGN_BIT));
        }
    }
    for (int64_t k = 0; k < count; k += NORMALS_AT_ONCE) {
        vbits angles = vec_random_bits(&local);
        UNROLLED for (int pair = 0; pair < 2; pair++) {
            /* The angle covers a half circle, and the sign of the radius picks which. */
            vint angle = (vint)(angles << 16 * pair) >> 16;
            vfloat radius = normals[k + 2 * pair], sine, cosine;
            vec_quarter_turn(__builtin_convertvector(angle, vfloat) * 0x1p-15F, &sine, &cosine);
            normals[k + 2 * pair] = radius * sine;
            normals[k + 2 * pair + 1] = radius * cosine;
        }
    }
    *random = local;
}

/* Between e^-40 and e^15. */
SIMD_INLINE vfloat vec_bounded_exp(vfloat x) {
    return vec_exp2(vec_clamp(x, -40, 15) * (float)M_LOG2E);
}

/* exp(x) - 1. A short time step gives weights so near 1 that exp(x) would round the energy away. */
SIMD_INLINE vfloat vec_expm1(vfloat x) {
    static const float taylor[] = {1.0F / 720, 1.0F / 120, 1.0F / 24, 1.0F / 6, 0.5F, 1.0F};
    vfloat result = x * vec_polynomial(x, taylor, 6);
    vint large = vec_abs(x) > 0.25F;
    return vec_any(large) ? vec_select(large, vec_bounded_exp(x) - 1.0F, result) : result;
}

/* marker = floor(w + u) with u uniform, so that its mean is the weight w = 1 + growth. */
SIMD_INLINE void batch_mark(vfloat growth, vfloat uniform, int count, double *markers) {
    vfloat excess = growth + uniform;
    if (!vec_signs((vfloat)((vbits)excess | (vbits)(1.0F - excess))))
        return; /* all between 0 and 1, so the markers stay 1 */
    vint copies = __builtin_convertvector(excess, vint) + (excess < 0.0F) + 1;
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        if (lane < count)
            markers[lane] = copies[lane];
    }
}

#endif
