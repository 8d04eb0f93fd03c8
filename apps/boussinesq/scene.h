/* The problem that the options and files describe, and its place on the map. */
#ifndef APPS_BOUSSINESQ_SCENE_H
#define APPS_BOUSSINESQ_SCENE_H

#include "apps/common/run.h"
#include "input/gauge_list.h"
#include "request.h"

typedef struct wave_scene {
    wave_problem problem; /* in metres */
    raster_grid grid;     /* the same cells in the bathymetry's own coordinates */

    /* What the problem points to, unless that is part of a case. */
    double *depth, *surface, *pulses;
    wave_gauge *gauges;
    double *gauge_depths; /* on rank 0: before --min-depth */
    gauge_list listed;    /* on rank 0, which alone knows the gauges' names */
} wave_scene;

/* Rank 0. Reads the input, says what it read, and puts the values it settles in `request`. */
int scene_build(run_context *run, wave_request *request, wave_scene *scene);

/* Collective. Gives the other ranks rank 0's problem. */
int scene_share(fnc_runtime *runtime, const wave_request *request, wave_scene *scene);

/* Fails unless this host can hold its ranks' scenes and their part of `simulation_bytes`. */
int scene_check_memory(const run_context *run, const wave_request *request, double cells,
                       double simulation_bytes);

/* The index of the cell that holds the problem's x and y. */
int64_t scene_cell_at(const wave_scene *scene, double x, double y);

/* The problem's x and y, in metres, as the bathymetry's own coordinates. */
void scene_to_map(const wave_scene *scene, double *x, double *y);

void scene_free(wave_scene *scene);

#endif
