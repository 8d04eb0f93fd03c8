/* A batch of walkers that are three floats each, as it lies in memory: x y z x y z ... */
#ifndef APPS_DMC_MODEL_TRIPLES_H
#define APPS_DMC_MODEL_TRIPLES_H

#include "apps/common/simd/vector.h"

/* axes[axis][lane] is float number 3 lane + axis of `flat`. */
SIMD_INLINE void split_triples(const vfloat flat[3], vfloat axes[3]) {
#ifdef SIMD_BUILD_AVX2
    /* Each lane holds each axis in just one of the three vectors. */
    enum { FROM_0 = 0x49, FROM_1 = 0x92, FROM_2 = 0x24 }; /* every third lane */
    vfloat x = _mm256_blend_ps(_mm256_blend_ps(flat[0], flat[1], FROM_1), flat[2], FROM_2);
    vfloat y = _mm256_blend_ps(_mm256_blend_ps(flat[0], flat[1], FROM_2), flat[2], FROM_0);
    vfloat z = _mm256_blend_ps(_mm256_blend_ps(flat[0], flat[1], FROM_0), flat[2], FROM_1);
    axes[0] = vec_lookup(x, (vint){0, 3, 6, 1, 4, 7, 2, 5});
    axes[1] = vec_lookup(y, (vint){1, 4, 7, 2, 5, 0, 3, 6});
    axes[2] = vec_lookup(z, (vint){2, 5, 0, 3, 6, 1, 4, 7});
#else
    axes[0] = (vfloat){flat[0][0], flat[0][3], flat[1][2], flat[2][1]};
    axes[1] = (vfloat){flat[0][1], flat[1][0], flat[1][3], flat[2][2]};
    axes[2] = (vfloat){flat[0][2], flat[1][1], flat[2][0], flat[2][3]};
#endif
}

/* The first `count` walkers, and zeros after them. */
SIMD_INLINE void load_triples(const float *walkers, int count, vfloat flat[3]) {
    float padded[3 * LANES] = {0};
    if (count < LANES)
        walkers = memcpy(padded, walkers, sizeof(float[3]) * count);
    UNROLLED for (int64_t k = 0; k < 3; k++) {
        flat[k] = vec_load(walkers + k * LANES);
    }
}

SIMD_INLINE void store_triples(float *walkers, int count, const vfloat flat[3]) {
    float padded[3 * LANES];
    UNROLLED for (int64_t k = 0; k < 3; k++) {
        vec_store((count < LANES ? padded : walkers) + k * LANES, flat[k]);
    }
    if (count < LANES)
        memcpy(walkers, padded, sizeof(float[3]) * count);
}

#endif
