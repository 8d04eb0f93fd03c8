/* Random numbers for inner loops: one xoshiro128++ generator (Blackman and Vigna) in each lane,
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

SIMD_INLINE vbits vec_rotate_left(vbits v, int places) {
    return v << places | v >> (32 - places);
}

SIMD_INLINE vbits vec_random_bits(vector_random *random) {
    vbits a = random->state[0], b = random->state[1];
    vbits ac = a ^ random->state[2], bd = b ^ random->state[3];
    vbits bits = vec_rotate_left(a + random->state[3], 7) + a;
    random->state[0] = a ^ bd;
    random->state[1] = b ^ ac;
    random->state[2] = ac ^ b << 9;
    random->state[3] = vec_rotate_left(bd, 11);
    return bits;
}

/* An odd multiple of 2^-24 in (0, 1), so that 1 - u is exact. */
SIMD_INLINE vfloat vec_random_uniform(vector_random *random) {
    return (vfloat)(vec_random_bits(random) >> 9 | 0x3f800000U) - (1.0F - 0x1p-24F);
}

/* The uniform's resolution ends it at 5.3 standard deviations. */
SIMD_INLINE vfloat vec_random_normal(vector_random *random) {
    vfloat u = vec_random_uniform(random);
    return vec_normal_quantile(u, 1.0F - u);
}

SIMD_INLINE vfloat vec_random_exponential(vector_random *random) {
    return -vec_log(vec_random_uniform(random));
}

/* For the scalar code between the loops: numbers made a vector at a time and handed out singly. */
typedef struct random_pool {
    vector_random generator;
    vfloat normals, exponentials;
    int normals_left, exponentials_left;
} random_pool;

static inline void random_pool_seed(random_pool *pool, fnc_random *stream) {
    *pool = (random_pool){0};
    vector_random_seed(&pool->generator, stream);
}

static inline double pool_normal(random_pool *pool) {
    if (pool->normals_left == 0) {
        pool->normals = vec_random_normal(&pool->generator);
        pool->normals_left = LANES;
    }
    return pool->normals[--pool->normals_left];
}

static inline double pool_exponential(random_pool *pool) {
    if (pool->exponentials_left == 0) {
        pool->exponentials = vec_random_exponential(&pool->generator);
        pool->exponentials_left = LANES;
    }
    return pool->exponentials[--pool->exponentials_left];
}

/* Chi-squared with two or more degrees of freedom, by Marsaglia and Tsang's rejection method. */
static inline double pool_chi_squared(random_pool *pool, double degrees) {
    double shape = degrees / 2 - 1.0 / 3, spread = 1 / sqrt(9 * shape);
    for (;;) {
        double normal = pool_normal(pool), root = 1 + spread * normal;
        double cube = root * root * root;
        if (cube > 0 &&
            pool_exponential(pool) > shape * (cube - 1 - log(cube)) - normal * normal / 2)
            return 2 * shape * cube;
    }
}

#endif
