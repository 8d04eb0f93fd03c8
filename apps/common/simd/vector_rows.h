/* Moving between records in memory and the lanes of vectors, four floats at a time. There is one
 * record for each of the first `count` lanes, `stride` floats apart. */
#ifndef COMMON_SIMD_VECTOR_ROWS_H
#define COMMON_SIMD_VECTOR_ROWS_H

#include "vector.h"

/* columns[k][lane] = rows[stride lane + k]. Lanes from `count` on repeat the last record. */
SIMD_INLINE void vec_load_rows(const float *rows, int64_t stride, int count, vfloat columns[4]) {
    int32_t index[LANES];
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
        index[lane] = lane < count ? lane : count - 1;
    }
    vec_gather_rows(rows, stride, index, columns);
}

/* The reverse, for the first `count` lanes. */
SIMD_INLINE void vec_store_rows(float *rows, int64_t stride, int count, const vfloat columns[4]) {
#ifdef SIMD_BUILD_AVX2
    vfloat low01 = _mm256_unpacklo_ps(columns[0], columns[1]);
    vfloat low23 = _mm256_unpacklo_ps(columns[2], columns[3]);
    vfloat high01 = _mm256_unpackhi_ps(columns[0], columns[1]);
    vfloat high23 = _mm256_unpackhi_ps(columns[2], columns[3]);
    vfloat pairs[4] = {_mm256_shuffle_ps(low01, low23, 0x44), _mm256_shuffle_ps(low01, low23, 0xee),
                       _mm256_shuffle_ps(high01, high23, 0x44),
                       _mm256_shuffle_ps(high01, high23, 0xee)};
#endif
    UNROLLED for (int lane = 0; lane < LANES; lane++) {
#ifdef SIMD_BUILD_AVX2
        quad row = lane < 4 ? _mm256_castps256_ps128(pairs[lane % 4])
                            : _mm256_extractf128_ps(pairs[lane % 4], 1);
#else
        quad row = {columns[0][lane], columns[1][lane], columns[2][lane], columns[3][lane]};
#endif
        if (lane < count)
            memcpy(rows + stride * lane, &row, sizeof row);
    }
}

/* The mask of the first `count` lanes. */
SIMD_INLINE vint vec_first_lanes(int count) {
    static const int32_t numbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
    return vint_load(numbers) < count;
}

#endif
