#include "sort.h"

#include <string.h>

enum { DIGITS = 4, BINS = 256 };

/* An integer that orders as the float does. */
static uint32_t sort_key(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits ^ (-(bits >> 31) | 0x80000000U);
}

void sort_floats(const float *values, int64_t step, int64_t count, sort_item *sorted) {
    uint32_t places[DIGITS][BINS] = {{0}};
    for (int64_t k = 0; k < count; k++) {
        sorted[k] = (sort_item){values[k * step], (int32_t)k};
        uint32_t key = sort_key(sorted[k].value);
        for (int digit = 0; digit < DIGITS; digit++)
            places[digit][key >> 8 * digit & 0xff]++;
    }
    for (int digit = 0; digit < DIGITS; digit++) {
        const sort_item *from = digit % 2 ? sorted + count : sorted;
        sort_item *to = digit % 2 ? sorted : sorted + count;
        uint32_t *place = places[digit], before = 0;
        for (int bin = 0; bin < BINS; bin++) {
            uint32_t size = place[bin];
            place[bin] = before;
            before += size;
        }
        for (int64_t k = 0; k < count; k++)
            to[place[sort_key(from[k].value) >> 8 * digit & 0xff]++] = from[k];
    }
}
