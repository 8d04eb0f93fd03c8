/* The streams that the library hands to callbacks. */
#ifndef FNC_STREAMS_H
#define FNC_STREAMS_H

#include <funcentric.h>

/* The second word of the Philox key. These values decide users' results and never change. */
typedef enum stream_family {
    STREAM_USER = 0,
    STREAM_EVALUATION = 1,
    STREAM_BLOCK_START = 2,
    STREAM_BLOCK_STEP = 3,
    STREAM_RESAMPLING = 4
} stream_family;

void stream_init(fnc_random *random, stream_family family, uint64_t seed, uint64_t item,
                 uint64_t step);

#endif
