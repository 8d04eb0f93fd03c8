#include "fields_file.h"

#include "apps/common/netcdf_file.h"

#include <funcentric.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CHUNK_VALUES = 1 << 17 };

typedef struct variable_spec {
    const char *name, *units, *long_name, *standard_name;
} variable_spec;

static const variable_spec time_spec = {"time", "s", "time since the start", "forecast_period"};
static const variable_spec surface_spec = {"surface", "m", "height of the surface over still water",
                                           "sea_surface_height_above_mean_sea_level"};
static const variable_spec map_specs[MAP_COUNT] = {
    {"depth", "m", "depth of still water in the model", "sea_floor_depth_below_mean_sea_level"},
    {"max_height", "m", "highest surface", NULL},
    {"arrival_time", "s", "time at which the first wave arrived", NULL}};

static int define(int file, const variable_spec *spec, nc_type type, int rank, const int *axes,
                  int *id) {
    NETCDF_TRY(nc_def_var(file, spec->name, type, rank, axes, id));
    NETCDF_TRY(netcdf_put_attribute(file, *id, "units", spec->units));
    NETCDF_TRY(netcdf_put_attribute(file, *id, "long_name", spec->long_name));
    return spec->standard_name
               ? netcdf_put_attribute(file, *id, "standard_name", spec->standard_name)
               : NC_NOERR;
}

static int put_axis(int file, const variable_spec *spec, const char *letter, raster_axis along,
                    int *axis) {
    int id;
    NETCDF_TRY(nc_def_dim(file, spec->name, along.count, axis));
    NETCDF_TRY(define(file, spec, NC_DOUBLE, 1, axis, &id));
    NETCDF_TRY(netcdf_put_attribute(file, id, "axis", letter));
    double *centres = calloc(along.count, sizeof *centres);
    if (!centres)
        return NC_ENOMEM;
    for (int64_t i = 0; i < along.count; i++)
        centres[i] = raster_at(along, (double)i);
    int status = nc_put_var_double(file, id, centres);
    free(centres);
    return status;
}

static size_t chunk_rows(const fields_file *fields) {
    size_t pieces = (fields->ny - 1) / (CHUNK_VALUES / fields->nx + 1) + 1;
    return (fields->ny - 1) / pieces + 1;
}

/* `axes` are time, y and x, of which the variable has the last `rank`. */
static int define_field(const fields_file *fields, const variable_spec *spec, int rank,
                        const int axes[3], int *id) {
    const float none = NAN;
    const size_t chunk[3] = {1, chunk_rows(fields), fields->nx};
    NETCDF_TRY(define(fields->file, spec, NC_FLOAT, rank, axes + 3 - rank, id));
    NETCDF_TRY(nc_def_var_fill(fields->file, *id, NC_FILL, &none));
    NETCDF_TRY(nc_def_var_chunking(fields->file, *id, NC_CHUNKED, chunk + 3 - rank));
    /* A chunk gets its place in the file as it leaves the cache. With none, reading a surface back
     * cannot change the file's bytes. */
    return nc_set_var_chunk_cache(fields->file, *id, 1, 1, 1);
}

static int define_all(fields_file *fields, const raster_grid *grid) {
    const char *length = grid->unit == UNIT_KILOMETRES ? "km"
                         : grid->unit == UNIT_FEET     ? "ft"
                                                       : "m";
    const variable_spec plane[] = {{"x", length, "x", "projection_x_coordinate"},
                                   {"y", length, "y", "projection_y_coordinate"}};
    const variable_spec globe[] = {{"lon", "degrees_east", "longitude", "longitude"},
                                   {"lat", "degrees_north", "latitude", "latitude"}};
    const variable_spec *specs = grid->unit == UNIT_DEGREES ? globe : plane;
    int file = fields->file, axes[3];
    char source[64];
    snprintf(source, sizeof source, "funcentric %s boussinesq", fnc_version());
    NETCDF_TRY(netcdf_put_attribute(file, NC_GLOBAL, "Conventions", "CF-1.8"));
    NETCDF_TRY(netcdf_put_attribute(file, NC_GLOBAL, "title", "Boussinesq water waves"));
    NETCDF_TRY(netcdf_put_attribute(file, NC_GLOBAL, "source", source));
    NETCDF_TRY(nc_def_dim(file, time_spec.name, NC_UNLIMITED, &axes[0]));
    NETCDF_TRY(define(file, &time_spec, NC_DOUBLE, 1, axes, &fields->time));
    NETCDF_TRY(put_axis(file, &specs[1], "Y", grid->y, &axes[1]));
    NETCDF_TRY(put_axis(file, &specs[0], "X", grid->x, &axes[2]));
    NETCDF_TRY(define_field(fields, &surface_spec, 3, axes, &fields->surface));
    for (int map = 0; map < MAP_COUNT; map++)
        NETCDF_TRY(define_field(fields, &map_specs[map], 2, axes, &fields->maps[map]));
    return NC_NOERR;
}

static int finish(fields_file *fields, int written) {
    const char *path = fields->path;
    fields->path = NULL;
    return netcdf_finish(path, fields->file, written);
}

static int check(fields_file *fields, int written) {
    return written ? finish(fields, written) : 0;
}

int fields_file_create(fields_file *fields, const char *path, const raster_grid *grid) {
    *fields = (fields_file){.nx = grid->x.count, .ny = grid->y.count};
    if (netcdf_create(path, &fields->file))
        return FNC_ERROR_SYSTEM;
    fields->path = path;
    return check(fields, define_all(fields, grid));
}

/* In pieces, because netCDF makes a copy in floats of all that it is given. */
static int put_field(const fields_file *fields, int id, int rank, const double *values) {
    for (size_t row = 0, rows = chunk_rows(fields); row < fields->ny; row += rows) {
        const size_t start[3] = {fields->frames, row, 0};
        const size_t count[3] = {1, rows < fields->ny - row ? rows : fields->ny - row, fields->nx};
        NETCDF_TRY(nc_put_vara_double(fields->file, id, start + 3 - rank, count + 3 - rank,
                                      values + row * fields->nx));
    }
    return NC_NOERR;
}

int fields_file_add_surface(fields_file *fields, double time, const double *values) {
    int written = nc_put_var1_double(fields->file, fields->time, &fields->frames, &time);
    if (!written)
        written = put_field(fields, fields->surface, 3, values);
    fields->frames++;
    return check(fields, written);
}

int fields_file_get_surface(fields_file *fields, size_t frame, float *values) {
    const size_t start[3] = {frame, 0, 0}, count[3] = {1, fields->ny, fields->nx};
    return check(fields, nc_get_vara_float(fields->file, fields->surface, start, count, values));
}

int fields_file_put_map(fields_file *fields, fields_map map, const double *values) {
    return check(fields, put_field(fields, fields->maps[map], 2, values));
}

int fields_file_close(fields_file *fields) {
    return fields->path ? finish(fields, NC_NOERR) : 0;
}
