/* Sobol's sequence, of which the first N points do not depend on N. */
#ifndef APPS_SWEEP_SOBOL_H
#define APPS_SWEEP_SOBOL_H

#include <stdint.h>

enum { SOBOL_DIMENSIONS = 53, SOBOL_BITS = 32 };

typedef struct sobol_axis {
    uint32_t directions[SOBOL_BITS], shift;
} sobol_axis;

/* The shift is added to every point bit by bit, which keeps the sequence's balance. */
void sobol_begin(sobol_axis *axis, int dimension, uint32_t shift);

/* Strictly between 0 and 1. */
double sobol_point(const sobol_axis *axis, uint32_t index);

#endif
