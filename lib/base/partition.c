#include "lib/base/error.h"

#include <inttypes.h>

int fnc_simple_partitioning(int64_t length, int64_t parts, int64_t part, int64_t *first,
                            int64_t *count) {
    if (length < 0 || part < 0 || part >= parts)
        return fail(FNC_ERROR_ARGUMENT,
                    "there is no part %" PRId64 " of %" PRId64 " items in %" PRId64 " parts", part,
                    length, parts);
    int64_t shortest = length / parts, longer_parts = length % parts;
    if (first)
        *first = part * shortest + (part < longer_parts ? part : longer_parts);
    if (count)
        *count = shortest + (part < longer_parts);
    return FNC_OK;
}
