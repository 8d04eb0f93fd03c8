/* fields.nc, after the CF conventions. Each call fails as fnc_fail does. */
#ifndef APPS_BOUSSINESQ_FIELDS_FILE_H
#define APPS_BOUSSINESQ_FIELDS_FILE_H

#include "input/raster.h"

typedef enum fields_map { MAP_DEPTH, MAP_MAX_HEIGHT, MAP_ARRIVAL_TIME, MAP_COUNT } fields_map;

typedef struct fields_file {
    const char *path; /* NULL unless it is open */
    int file, time, surface, maps[MAP_COUNT];
    size_t nx, ny, frames;
} fields_file;

int fields_file_create(fields_file *fields, const char *path, const raster_grid *grid);

/* The values cover the grid, with NaN on land. */
int fields_file_add_surface(fields_file *fields, double time, const double *values);
int fields_file_put_map(fields_file *fields, fields_map map, const double *values);

int fields_file_get_surface(fields_file *fields, size_t frame, float *values);

/* Does nothing if it is not open. */
int fields_file_close(fields_file *fields);

#endif
