#include "short_waves.h"

#include <math.h>

/* At kH = 3 the equations' waves are 13 % too slow and their energy far slower, and none has a
 * frequency above that of kH = infinity. So such waves cannot leave deepening water. */
#define SHORTEST_KH 3.0
#define NOTABLE_SHARE 0.5

/* Along one axis, at a cell with two more on each side. NaN, which is land, counts as not short. */
static void look_along(short_waves *found, const wave_problem *problem, const double *at,
                       int64_t next, double spacing, short_waves here) {
    if (!(fabs(at[0]) >= fabs(at[next]) && fabs(at[0]) >= fabs(at[-next])))
        return;
    double second = at[next] - 2 * at[0] + at[-next];
    double fourth = at[2 * next] - 4 * at[next] + 6 * at[0] - 4 * at[-next] + at[-2 * next];
    double depth = wave_depth(problem, here.cell % problem->nx, here.cell / problem->nx);
    /* At a crest of a cos(kx), these are a (k dx)^2 and a (k dx)^4. Four cells give 2 and 4. */
    bool is_steep = fabs(second) * problem->epsilon * pow(depth / spacing, 2) >
                    SHORTEST_KH * SHORTEST_KH * here.height;
    here.is_grids_fault = !is_steep;
    if (is_steep ||
        (fabs(fourth) > 6 * here.height && at[0] * at[next] < 0 && at[0] * at[-next] < 0))
        *found = here;
}

void short_waves_look(short_waves *found, const wave_problem *problem, const double *surface,
                      double time, double initial_height) {
    int64_t nx = problem->nx, ny = problem->ny;
    for (int64_t cell = 0; cell < nx * ny; cell++) {
        short_waves here = {fabs(surface[cell]), time, cell, false};
        if (!(here.height > NOTABLE_SHARE * initial_height && here.height > found->height))
            continue;
        int64_t i = cell % nx, j = cell / nx;
        if (i >= 2 && i < nx - 2)
            look_along(found, problem, surface + cell, 1,
                       problem->dx * wave_stretch(problem, (double)j), here);
        if (j >= 2 && j < ny - 2)
            look_along(found, problem, surface + cell, nx, problem->dy, here);
    }
}
