/* Counter-based random streams (Philox4x64-10). A stream depends only on the numbers that name
 * it, never on the rank or worker that draws from it. Every function here is local. */
#ifndef FUNCENTRIC_RANDOM_H
#define FUNCENTRIC_RANDOM_H

#include "status.h"

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The contents are private. It is a plain value: a copy continues from the same place. */
typedef struct fnc_random {
    uint64_t state[12];
} fnc_random;

/* Starts the stream (seed, item, step). It shares no numbers with any stream that the library
 * hands to a callback, even for the same seed. */
FNC_API void fnc_random_init(fnc_random *random, uint64_t seed, uint64_t item, uint64_t step);

/* 64 random bits. */
FNC_API uint64_t fnc_random_bits(fnc_random *random);

/* Uniform on (0, 1): never 0 and never 1. */
FNC_API double fnc_random_uniform(fnc_random *random);

/* Normal with mean 0 and standard deviation 1. */
FNC_API double fnc_random_normal(fnc_random *random);

/* Uniform on 0 .. bound - 1, without bias. A bound of 0 gives 0. */
FNC_API uint64_t fnc_random_below(fnc_random *random, uint64_t bound);

#ifdef __cplusplus
}
#endif

#endif
