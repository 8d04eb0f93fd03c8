#include "lib/base/xxhash.h"

#include <funcentric.h>

uint64_t fnc_fingerprint(const void *data, size_t size, uint64_t earlier) {
    return XXH3_64bits_withSeed(data, size, earlier);
}
