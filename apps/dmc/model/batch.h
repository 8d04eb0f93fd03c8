/* What the kernels share. They move a batch of LANES walkers at once, one in each lane. */
#ifndef APPS_DMC_MODEL_BATCH_H
#define APPS_DMC_MODEL_BATCH_H

#include "apps/common/simd/vector_rows.h"
#include "normals.h"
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

/* Between e^-40 and e^15. */
SIMD_INLINE vfloat vec_bounded_exp(vfloat x) {
    return vec_exp2(vec_clamp(x, -40, 15) * (float)M_LOG2E);
}

/* exp(x) - 1 for |x| <= 1/4. A short time step gives weights so near 1 that exp(x) would round the
 * energy away. */
SIMD_INLINE vfloat vec_small_expm1(vfloat x) {
    static const float taylor[] = {1.0F / 720, 1.0F / 120, 1.0F / 24, 1.0F / 6, 0.5F, 1.0F};
    return x * vec_polynomial(x, taylor, 6);
}

SIMD_INLINE vfloat vec_expm1(vfloat x) {
    vfloat result = vec_small_expm1(x);
    vint large = vec_abs(x) > 0.25F;
    return vec_any(large) ? vec_select(large, vec_bounded_exp(x) - 1.0F, result) : result;
}

/* marker = floor(w + u) with u uniform, so that its mean is the weight w. excess = w - 1 + u. */
SIMD_INLINE void batch_mark(vfloat excess, int count, double *markers) {
    if (!vec_signs((vfloat)((vbits)excess | (vbits)(1.0F - excess))))
        return; /* all between 0 and 1, so the markers stay 1 */
    vint copies = __builtin_convertvector(excess, vint) + (excess < 0.0F) + 1;
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        if (lane < count)
            markers[lane] = copies[lane];
    }
}

/* The same for `count` walkers, from their log w, which is 0 in unused lanes. Returns the sum of
 * w - 1. A walker near w = 1 dies or doubles with the chance |w - 1|. So one uniform number serves
 * a lane until it exceeds the chance that all walkers so far were spared, with the same law. */
static inline float batches_mark(const vfloat *exponents, int64_t count, vector_random *random,
                                 double *markers) {
    vfloat total = vec_all(0), spared = vec_all(1), luck = vec_random_uniform(random);
    for (int64_t k = 0; k < count; k += LANES, exponents++) {
        __builtin_prefetch(markers + k); /* the library reads them all next */
        vfloat growth = vec_small_expm1(*exponents);
        spared = vec_fma(-spared, vec_abs(growth), spared);
        vint large = vec_abs(*exponents) > 0.25F, struck = spared < luck;
        if (__builtin_expect(vec_any(large | struck), 0)) {
            vfloat excess =
                vec_where(struck, vec_select(growth < 0.0F, vec_all(-0.5F), vec_all(1.5F)));
            if (vec_any(large)) {
                growth = vec_expm1(*exponents);
                excess = growth + vec_random_uniform(random);
            }
            if (count - k >= LANES)
                batch_mark(excess, LANES, markers + k);
            else
                batch_mark(excess, batch_size(count - k), markers + k);
            spared = vec_all(1);
            luck = vec_random_uniform(random);
        }
        total += growth;
    }
    return vec_sum(total);
}

#endif
