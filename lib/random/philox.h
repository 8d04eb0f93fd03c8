/* Random123's Philox4x64-10. A pip install does without that package, and gets the same bits. */
#ifndef FNC_PHILOX_H
#define FNC_PHILOX_H

#if __has_include(<Random123/philox.h>) && !defined(FNC_WITHOUT_HEADERS)
#include <Random123/philox.h>
#else
#include <stdint.h>

typedef struct {
    uint64_t v[4];
} philox4x64_ctr_t;

typedef struct {
    uint64_t v[2];
} philox4x64_key_t;

static inline philox4x64_ctr_t philox4x64(philox4x64_ctr_t x, philox4x64_key_t key) {
    for (int round = 0; round < 10; round++) {
        __uint128_t first = (__uint128_t)x.v[0] * 0xD2E7470EE14C6C93U;
        __uint128_t second = (__uint128_t)x.v[2] * 0xCA5A826395121157U;
        x = (philox4x64_ctr_t){{(uint64_t)(second >> 64) ^ x.v[1] ^ key.v[0], (uint64_t)second,
                                (uint64_t)(first >> 64) ^ x.v[3] ^ key.v[1], (uint64_t)first}};
        key.v[0] += 0x9E3779B97F4A7C15U;
        key.v[1] += 0xBB67AE8584CAA73BU;
    }
    return x;
}
#endif

#endif
