#include "lib/random/streams.h"

#include "lib/random/philox.h"

#include <math.h>
#include <string.h>

/* Where things are in fnc_random.state. The counter is (block, item, step, 0). */
enum { SEED, FAMILY, BLOCK, ITEM, STEP, UNUSED_WORDS, HAS_SPARE, SPARE_NORMAL, WORDS };
enum { WORDS_PER_BLOCK = 4 };

void stream_init(fnc_random *random, stream_family family, uint64_t seed, uint64_t item,
                 uint64_t step) {
    *random = (fnc_random){{[SEED] = seed, [FAMILY] = family, [ITEM] = item, [STEP] = step}};
}

void fnc_random_init(fnc_random *random, uint64_t seed, uint64_t item, uint64_t step) {
    stream_init(random, STREAM_USER, seed, item, step);
}

static inline uint64_t next_word(uint64_t *state) {
    if (state[UNUSED_WORDS] == 0) {
        philox4x64_ctr_t counter = {{state[BLOCK]++, state[ITEM], state[STEP], 0}};
        philox4x64_key_t key = {{state[SEED], state[FAMILY]}};
        philox4x64_ctr_t block = philox4x64(counter, key);
        memcpy(&state[WORDS], block.v, sizeof block.v);
        state[UNUSED_WORDS] = WORDS_PER_BLOCK;
    }
    return state[WORDS + WORDS_PER_BLOCK - state[UNUSED_WORDS]--];
}

/* The midpoints of 2^52 equal cells: with 53 bits the last one would round to 1. */
static inline double next_uniform(uint64_t *state) {
    return ((double)(int64_t)(next_word(state) >> 12) + 0.5) * 0x1p-52;
}

uint64_t fnc_random_bits(fnc_random *random) {
    return next_word(random->state);
}

double fnc_random_uniform(fnc_random *random) {
    return next_uniform(random->state);
}

/* Marsaglia's polar method, which gives two at a time. */
double fnc_random_normal(fnc_random *random) {
    uint64_t *state = random->state;
    double spare;
    if (state[HAS_SPARE]) {
        state[HAS_SPARE] = 0;
        memcpy(&spare, &state[SPARE_NORMAL], sizeof spare);
        return spare;
    }
    double x, y, radius2;
    do {
        x = 2 * next_uniform(state) - 1;
        y = 2 * next_uniform(state) - 1;
        radius2 = x * x + y * y;
    } while (radius2 >= 1);
    double scale = sqrt(-2 * log(radius2) / radius2);
    spare = y * scale;
    memcpy(&state[SPARE_NORMAL], &spare, sizeof spare);
    state[HAS_SPARE] = 1;
    return x * scale;
}

uint64_t fnc_random_below(fnc_random *random, uint64_t bound) {
    if (bound == 0)
        return 0;
    /* Words below 2^64 mod bound would make the small results more likely. */
    uint64_t word, excess = -bound % bound;
    do
        word = next_word(random->state);
    while (word < excess);
    return word % bound;
}
