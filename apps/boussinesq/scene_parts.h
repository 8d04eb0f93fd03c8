/* The steps of scene_build. Private to this folder. */
#ifndef APPS_BOUSSINESQ_SCENE_PARTS_H
#define APPS_BOUSSINESQ_SCENE_PARTS_H

#include "scene.h"

/* Settles --grid, and refuses one that is too large. */
int scene_settle_grid(const run_context *run, wave_request *request, int64_t nx, int64_t ny);

/* The caller frees the heights. */
int scene_resample(const raster *map, const raster_grid *grid, double **heights);

/* How to read a grid, by the options that are the same for all. */
raster_settings scene_reading(const wave_request *request);

int scene_load_bathymetry(run_context *run, wave_request *request, wave_scene *scene);

/* --surface, --fault and --hump. */
int scene_add_sources(run_context *run, const wave_request *request, wave_scene *scene);

/* Once the bed and the physics are settled. */
int scene_add_maker(run_context *run, const wave_request *request, wave_scene *scene);

/* Makes dry land of water that is cut off from the sea and from the sources. */
int scene_drain_lakes(run_context *run, wave_scene *scene);

int scene_load_gauges(run_context *run, const wave_request *request, wave_scene *scene);

/* Turns the map's coordinates into the problem's metres. `what` starts a refusal. */
int scene_place_on_grid(const wave_scene *scene, const char *what, double *x, double *y);
int scene_place_in_water(const wave_scene *scene, const char *what, double *x, double *y);

#endif
