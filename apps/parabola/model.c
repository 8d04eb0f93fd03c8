#include "model.h"

#include <math.h>

#define CONSTANT_TERM 5.0

/* Point `index` of `count` evenly spaced ones, rounded as by numpy.linspace. */
static double grid_point(double first, double last, int64_t count, int64_t index) {
    if (index == 0)
        return first;
    if (index == count - 1)
        return last;
    return first + (double)index * ((last - first) / (double)(count - 1));
}

parabola_pair parabola_pair_at(const parabola_search *search, int64_t index) {
    return (parabola_pair){.a = grid_point(-1, 1, search->m, index / search->m),
                           .b = grid_point(-1, 1, search->m, index % search->m)};
}

double parabola_minimum(const parabola_search *search, parabola_pair pair) {
    double least = INFINITY;
    for (int64_t i = 0; i < search->n; i++) {
        double x = grid_point(0, search->length, search->n, i);
        double value = pair.a * (x * x) + pair.b * x + CONSTANT_TERM;
        least = value < least ? value : least;
    }
    return least;
}
