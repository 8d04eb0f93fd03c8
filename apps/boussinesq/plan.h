/* How the run is stepped and how often it is recorded. Depends on the problem and options alone. */
#ifndef APPS_BOUSSINESQ_PLAN_H
#define APPS_BOUSSINESQ_PLAN_H

#include "request.h"
#include "simulation.h"

typedef struct wave_plan {
    simulation_settings settings;
    int64_t steps;
    int64_t frame_stride; /* steps between surfaces in fields.nc; the last is always written */
} wave_plan;

/* Also puts the values it settles in `request`. */
int plan_make(wave_request *request, const wave_problem *problem, simd_kernel kernel,
              wave_plan *plan);

#endif
