/* Sums, minima and maxima over the ranks that do not depend on which rank has which value. */
#ifndef FNC_REDUCTION_H
#define FNC_REDUCTION_H

#include "lib/comm/world.h"

#include <funcentric.h>

/* Collective, with arguments that are known to be good. As fnc_all_reduce and its twin. */
void reduce_reals(const world *ranks, fnc_reduction operation, const double *values, int64_t rows,
                  int64_t columns, double *results);
int reduce_integers(const world *ranks, fnc_reduction operation, const int64_t *values,
                    int64_t rows, int64_t columns, int64_t *results);

#endif
