#include "lib/base/sums.h"

#include "lib/base/error.h"

#include <stdlib.h>
#include <string.h>

enum { MARGIN = 32 };

/* Negative zero, which even adding 0 changes. */
static const double untouched = -0.0;

int sums_begin(guarded_sums *sums, int64_t count, double start) {
    if (count + MARGIN > sums->capacity) {
        sums_free(sums);
        if (!(sums->values = malloc((count + MARGIN) * sizeof *sums->values)))
            return out_of_memory();
        sums->capacity = count + MARGIN;
    }
    sums->count = count;
    for (int64_t i = 0; i < count; i++)
        sums->values[i] = start;
    for (int64_t i = 0; i < MARGIN; i++)
        sums->values[count + i] = untouched;
    return FNC_OK;
}

bool sums_overran(const guarded_sums *sums) {
    uint64_t expected, margin[MARGIN], changed = 0;
    memcpy(&expected, &untouched, sizeof expected);
    memcpy(margin, sums->values + sums->count, sizeof margin);
    for (int i = 0; i < MARGIN; i++)
        changed |= margin[i] ^ expected;
    return changed != 0;
}

void sums_free(guarded_sums *sums) {
    free(sums->values);
    *sums = (guarded_sums){0};
}
