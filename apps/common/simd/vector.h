/* Vectors of LANES floats, on which C's operators work lane by lane. A comparison gives a vint
 * mask. This is the only file that differs between the AVX2 and the portable build of a kernel. */
#ifndef COMMON_SIMD_VECTOR_H
#define COMMON_SIMD_VECTOR_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#ifdef SIMD_BUILD_AVX2
#include <immintrin.h>
#define LANES 8
#define SIMD_NAME(name) name##_avx2
#else
#define LANES 4
#define SIMD_NAME(name) name##_portable
#endif

/* Inlined into a caller with constant sizes, loops marked UNROLLED keep their arrays in registers.
 */
#define SIMD_INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")
#define IN_FOURS _Pragma("GCC unroll 4") /* for long loops with short bodies */

#define SIGN_BIT 0x80000000U

typedef float vfloat __attribute__((vector_size(4 * LANES)));
typedef int32_t vint __attribute__((vector_size(4 * LANES)));
typedef uint32_t vbits __attribute__((vector_size(4 * LANES)));
typedef float quad __attribute__((vector_size(16))); /* four floats in every build */

SIMD_INLINE vfloat vec_all(float value) {
    return value - (vfloat){0};
}

SIMD_INLINE vfloat vec_load(const float *from) {
    vfloat v;
    memcpy(&v, from, sizeof v);
    return v;
}

SIMD_INLINE void vec_store(float *to, vfloat v) {
    memcpy(to, &v, sizeof v);
}

SIMD_INLINE vint vint_load(const int32_t *from) {
    return (vint)vec_load((const float *)from);
}

SIMD_INLINE void vint_store(int32_t *to, vint v) {
    memcpy(to, &v, sizeof v);
}

SIMD_INLINE float quad_sum(quad q) {
    return (q[0] + q[2]) + (q[1] + q[3]);
}

SIMD_INLINE vfloat vec_abs(vfloat v) {
    return (vfloat)((vbits)v & ~SIGN_BIT);
}

/* v where the mask is set, and 0 elsewhere. */
SIMD_INLINE vfloat vec_where(vint mask, vfloat v) {
    return (vfloat)(mask & (vint)v);
}

#ifdef SIMD_BUILD_AVX2

/* a b + c */
SIMD_INLINE vfloat vec_fma(vfloat a, vfloat b, vfloat c) {
    return _mm256_fmadd_ps(a, b, c);
}

SIMD_INLINE vfloat vec_select(vint mask, vfloat yes, vfloat no) {
    return _mm256_blendv_ps(no, yes, (vfloat)mask);
}

SIMD_INLINE vfloat vec_min(vfloat a, vfloat b) {
    return _mm256_min_ps(a, b);
}

SIMD_INLINE vfloat vec_max(vfloat a, vfloat b) {
    return _mm256_max_ps(a, b);
}

SIMD_INLINE vfloat vec_sqrt(vfloat v) {
    return _mm256_sqrt_ps(v);
}

/* The lanes' sign bits, lane 0 lowest. */
SIMD_INLINE unsigned vec_signs(vfloat v) {
    return (unsigned)_mm256_movemask_ps(v);
}

SIMD_INLINE unsigned count_lanes(unsigned bits) {
    return (unsigned)__builtin_popcount(bits);
}

/* result[lane] = from[index[lane]]. */
SIMD_INLINE vfloat vec_pick(vfloat from, const int32_t *index) {
    return _mm256_permutevar8x32_ps(from, (__m256i)vint_load(index));
}

/* The same for an index in a register, taken modulo LANES. Only this build has it. */
SIMD_INLINE vfloat vec_lookup(vfloat from, vint index) {
    return _mm256_permutevar8x32_ps(from, (__m256i)index);
}

SIMD_INLINE float vec_sum(vfloat v) {
    return quad_sum(_mm256_castps256_ps128(v) + _mm256_extractf128_ps(v, 1));
}

/* columns[k][lane] = table[stride index[lane] + k] for k < 4. Loading rows and transposing them
 * beats the gather instruction, which security microcode has made slow. */
SIMD_INLINE void vec_gather_rows(const float *table, int64_t stride, const int32_t *index,
                                 vfloat columns[4]) {
    vfloat rows[4];
    UNROLLED for (int k = 0; k < 4; k++) {
        rows[k] = _mm256_set_m128(_mm_loadu_ps(table + stride * index[k + 4]),
                                  _mm_loadu_ps(table + stride * index[k]));
    }
    vfloat low01 = _mm256_unpacklo_ps(rows[0], rows[1]);
    vfloat low23 = _mm256_unpacklo_ps(rows[2], rows[3]);
    vfloat high01 = _mm256_unpackhi_ps(rows[0], rows[1]);
    vfloat high23 = _mm256_unpackhi_ps(rows[2], rows[3]);
    columns[0] = _mm256_shuffle_ps(low01, low23, 0x44);
    columns[1] = _mm256_shuffle_ps(low01, low23, 0xee);
    columns[2] = _mm256_shuffle_ps(high01, high23, 0x44);
    columns[3] = _mm256_shuffle_ps(high01, high23, 0xee);
}

#else

SIMD_INLINE vfloat vec_fma(vfloat a, vfloat b, vfloat c) {
    return a * b + c;
}

SIMD_INLINE vfloat vec_select(vint mask, vfloat yes, vfloat no) {
    return (vfloat)((mask & (vint)yes) | (~mask & (vint)no));
}

SIMD_INLINE vfloat vec_min(vfloat a, vfloat b) {
    return vec_select(a < b, a, b);
}

SIMD_INLINE vfloat vec_max(vfloat a, vfloat b) {
    return vec_select(a > b, a, b);
}

SIMD_INLINE vfloat vec_sqrt(vfloat v) {
    return (vfloat){sqrtf(v[0]), sqrtf(v[1]), sqrtf(v[2]), sqrtf(v[3])};
}

SIMD_INLINE unsigned vec_signs(vfloat v) {
    vbits bits = (vbits)((vint)v >> 31) & (vbits){1, 2, 4, 8};
    uint64_t halves[2];
    memcpy(halves, &bits, sizeof halves);
    uint64_t both = halves[0] | halves[1];
    return (unsigned)(both | both >> 32);
}

SIMD_INLINE unsigned count_lanes(unsigned bits) {
    static const uint8_t counts[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
    return counts[bits];
}

SIMD_INLINE vfloat vec_pick(vfloat from, const int32_t *index) {
    return (vfloat){from[index[0]], from[index[1]], from[index[2]], from[index[3]]};
}

SIMD_INLINE float vec_sum(vfloat v) {
    return quad_sum(v);
}

SIMD_INLINE void vec_gather_rows(const float *table, int64_t stride, const int32_t *index,
                                 vfloat columns[4]) {
    UNROLLED for (int k = 0; k < 4; k++) {
        columns[k] = (vfloat){table[stride * index[0] + k], table[stride * index[1] + k],
                              table[stride * index[2] + k], table[stride * index[3] + k]};
    }
}

#endif

SIMD_INLINE bool vec_any(vint mask) {
    return vec_signs((vfloat)mask) != 0;
}

#endif
