/* Looks in a surface for high waves that are too short for the equations or for the grid. */
#ifndef APPS_BOUSSINESQ_SHORT_WAVES_H
#define APPS_BOUSSINESQ_SHORT_WAVES_H

#include "model/problem.h"

typedef struct short_waves {
    double height; /* of the highest found so far, or 0 */
    double time;
    int64_t cell;
    bool is_grids_fault;
} short_waves;

/* `surface` is NaN on land. Only waves of a good part of `initial_height` count. */
void short_waves_look(short_waves *found, const wave_problem *problem, const double *surface,
                      double time, double initial_height);

#endif
