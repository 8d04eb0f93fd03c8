/* Moving between a packed list and some of the lanes of a vector. A set of lanes has a bit for
 * each.
 */
#ifndef COMMON_SIMD_VECTOR_PACK_H
#define COMMON_SIMD_VECTOR_PACK_H

#include "lane_tables.h"
#include "vector.h"

/* vec_pack writes the set's lanes of v to a list, and may overwrite a whole vector there.
 * vec_unpack reads a list into the set's lanes, may read a whole vector, and gives 0 elsewhere.
 * vec_within is v in the set's lanes, else 0. */
#ifdef SIMD_BUILD_AVX2

SIMD_INLINE __m256i widen_bytes(const uint8_t *bytes) {
    return _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)bytes));
}

SIMD_INLINE void vec_pack(const lane_tables *tables, size_t set, vfloat v, float *to) {
    vec_store(to, _mm256_permutevar8x32_ps(v, widen_bytes(tables->pack[set])));
}

SIMD_INLINE vfloat vec_within(const lane_tables *tables, size_t set, vfloat v) {
    return (vfloat)_mm256_sign_epi32((__m256i)v, widen_bytes(tables->unpack[set]));
}

SIMD_INLINE vfloat vec_unpack(const lane_tables *tables, size_t set, const float *from) {
    __m256i places = widen_bytes(tables->unpack[set]);
    return vec_within(tables, set, _mm256_permutevar8x32_ps(vec_load(from), places));
}

#else

SIMD_INLINE void vec_pack(const lane_tables *tables, size_t set, vfloat v, float *to) {
    vec_store(to, vec_pick(v, tables->list[set]));
}

SIMD_INLINE vfloat vec_within(const lane_tables *tables, size_t set, vfloat v) {
    return vec_where(vint_load(tables->mask[set]), v);
}

SIMD_INLINE vfloat vec_unpack(const lane_tables *tables, size_t set, const float *from) {
    const int32_t *at = tables->spread[set];
    return vec_within(tables, set, (vfloat){from[0], from[at[1]], from[at[2]], from[at[3]]});
}

#endif

#endif
