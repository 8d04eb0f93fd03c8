/* Room for a callback to add to `count` sums, with a margin that shows whether it wrote more.
 * A count that is too small then gives an error, and spoils no other memory. */
#ifndef FNC_SUMS_H
#define FNC_SUMS_H

#include <funcentric.h>
#include <math.h>
#include <stdbool.h>

/* All zero is empty. */
typedef struct guarded_sums {
    double *values;
    int64_t count, capacity;
} guarded_sums;

/* Sets each sum to `start`. */
int sums_begin(guarded_sums *sums, int64_t count, double start);

bool sums_overran(const guarded_sums *sums);

void sums_free(guarded_sums *sums);

static inline double reduction_neutral(fnc_reduction operation) {
    return operation == FNC_MAX ? -INFINITY : operation == FNC_MIN ? INFINITY : 0;
}

/* A NaN gives a NaN. */
static inline double reduction_combine(fnc_reduction operation, double a, double b) {
    if (operation == FNC_SUM || isnan(a) || isnan(b))
        return a + b;
    return operation == FNC_MAX ? fmax(a, b) : fmin(a, b);
}

#endif
