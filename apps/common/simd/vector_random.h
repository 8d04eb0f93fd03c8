/* Random numbers for inner loops: one xoshiro128+ generator (Blackman and Vigna) in each lane,
 * several times cheaper than Philox. Seed it afresh for each piece of work, from the fnc_random
 * stream that names the piece, and the numbers depend on nothing else. */
#ifndef COMMON_SIMD_VECTOR_RANDOM_H
#define COMMON_SIMD_VECTOR_RANDOM_H

#include "vector_math.h"

#include <funcentric.h>

typedef struct vector_random {
    vbits state[4];
} vector_random;

static inline void vector_random_seed(vector_random *random, fnc_random *stream) {
    for (int lane = 0; lane < LANES; lane++) {
        uint64_t first = fnc_random_bits(stream) | 1U; /* a state of all zeros would stay so */
        uint64_t second = fnc_random_bits(stream);
        random->state[0][lane] = (uint32_t)first;
        random->state[1][lane] = (uint32_t)(first >> 32);
        random->state[2][lane] = (uint32_t)second;
        random->state[3][lane] = (uint32_t)(second >> 32);
    }
}

/* The lowest few bits are the weakest, so take from the top. */
SIMD_INLINE vbits vec_random_bits(vector_random *random) {
    vbits a = random->state[0], b = random->state[1];
    vbits ac = a ^ random->state[2], bd = b ^ random->state[3];
    vbits bits = a + random->state[3];
    random->state[0] = a ^ bd;
    random->state[1] = b ^ ac;
    random->state[2] = ac ^ b << 9;
    random->state[3] = bd << 11 | bd >> 21;
    return bits;
}

/* An odd multiple of 2^-24 in (0, 1), so that 1 - u is exact. */
SIMD_INLINE vfloat vec_random_uniform(vector_random *random) {
    return (vfloat)(vec_random_bits(random) >> 9 | 0x3f800000U) - (1.0F - 0x1p-24F);
}

SIMD_INLINE vfloat vec_random_exponential(vector_random *random) {
    return -vec_log(vec_random_uniform(random));
}

/* Two independent standard normals, by Box and Muller. A radius from 31 bits reaches 6.6. */
SIMD_INLINE void vec_random_normals(vector_random *random, vfloat *first, vfloat *second) {
    vbits bits = vec_random_bits(random), side = bits & SIGN_BIT;
    vfloat u = vec_fma(__builtin_convertvector((vint)(bits ^ side), vfloat), vec_all(0x1p-31F),
                       vec_all(0x1p-32F));
    vfloat radius = vec_sqrt(-2.0F * vec_log(u)), sine, cosine;
    vec_quarter_turn(__builtin_convertvector((vint)vec_random_bits(random), vfloat) * 0x1p-31F,
                     &sine, &cosine);
    *first = radius * sine;
    *second = radius * (vfloat)((vbits)cosine ^ side); /* a half circle, mirrored at random */
}

SIMD_INLINE vfloat vec_random_normal(vector_random *random) {
    vfloat normal, unused;
    vec_random_normals(random, &normal, &unused);
    return normal;
}

/* Writes `count` standard normals, rounded up to a multiple of 2 LANES. */
static inline void fill_normals(vector_random *random, float *to, int64_t count) {
    vector_random local = *random; /* a copy can stay in registers */
    for (int64_t k = 0; k < count; k += 2 * LANES) {
        vfloat first, second;
        vec_random_normals(&local, &first, &second);
        vec_store(to + k, first);
        vec_store(to + k + LANES, second);
    }
    *random = local;
}

/* Chi-squared with two or more degrees of freedom, by Marsaglia and Tsang's rejection method. */
static inline vfloat vec_random_chi_squared(vector_random *random, vfloat degrees) {
    vfloat shape = 0.5F * degrees - 1.0F / 3, spread = 1.0F / vec_sqrt(9.0F * shape);
    vfloat result = vec_all(0);
    while (vec_any(result == 0.0F)) {
        vfloat normal = vec_random_normal(random);
        vfloat root = vec_max(1.0F + spread * normal, vec_all(0x1p-20F)), y = root - 1.0F;
        /* With v = root^3 this is v - 1 - log v, arranged to lose few digits when v is near 1. */
        vfloat excess = 3.0F * (y - vec_log(root)) + y * y * (3.0F + y);
        vint accepted = vec_random_exponential(random) > shape * excess - 0.5F * normal * normal;
        result = vec_select(accepted & (root > 0x1p-20F) & (result == 0.0F),
                            2.0F * shape * root * root * root, result);
    }
    return result;
}

#endif
