/* A range of numbers on some scale, and its points as text. */
#ifndef APPS_SWEEP_RANGE_H
#define APPS_SWEEP_RANGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum range_scale {
    SCALE_LINEAR,
    SCALE_LOG,
    SCALE_INTEGER,
    SCALE_NORMAL,
    SCALE_LOGNORMAL,
    SCALES
} range_scale;

typedef struct range {
    range_scale scale;
    long double numbers[2]; /* the ends, or a mean and a standard deviation */
} range;

/* How much of a range lies below a sample: (stratum + within) / strata, which is never 0 or 1. */
typedef struct share {
    double within;
    int32_t stratum, strata;
} share;

typedef struct value_text {
    char text[40];
} value_text;

/* SCALES if the first `length` bytes of `name` are no scale's. */
range_scale range_scale_named(const char *name, size_t length);

/* `count` is that of a grid, or 0 for samples. */
int range_check(const range *span, int64_t count);

/* Point `index` of `count`: with both ends, or for a distribution at evenly spaced quantiles. */
value_text range_grid_point(const range *span, int64_t index, int64_t count);

value_text range_sample(const range *span, share below);

#endif
