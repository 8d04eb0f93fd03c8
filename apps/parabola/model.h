/* For which a and b does a x^2 + b x + 5 go below zero on 0 <= x <= length? Serial code. */
#ifndef APPS_PARABOLA_MODEL_H
#define APPS_PARABOLA_MODEL_H

#include <stdint.h>

typedef struct parabola_search {
    int64_t m; /* values of a, and of b, from -1 to 1 */
    int64_t n; /* values of x */
    double length;
} parabola_search;

typedef struct parabola_pair {
    double a, b;
} parabola_pair;

/* Pair `index` of the m * m, with b varying fastest. */
parabola_pair parabola_pair_at(const parabola_search *search, int64_t index);

/* The least of the parabola's n values. */
double parabola_minimum(const parabola_search *search, parabola_pair pair);

#endif
