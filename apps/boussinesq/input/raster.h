/* Reads gridded heights as people have them: ESRI ASCII, GeoClaw, xyz, bare matrices, NetCDF,
 * and through GDAL GeoTIFF and others. doc/input-files.md gives the rules. */
#ifndef APPS_BOUSSINESQ_INPUT_RASTER_H
#define APPS_BOUSSINESQ_INPUT_RASTER_H

#include "apps/common/table/table.h"

enum { RASTER_MAX_SIDE = 2000000, RASTER_MAX_CELLS = 250000000, RASTER_MAX_HEIGHT = 12000 };

#define EARTH_RADIUS 6371e3 /* the mean, in metres */

typedef enum raster_unit {
    UNIT_UNKNOWN,
    UNIT_DEGREES,
    UNIT_METRES,
    UNIT_KILOMETRES,
    UNIT_FEET
} raster_unit;

/* The centres of evenly spaced cells, in rising order. */
typedef struct raster_axis {
    int64_t count;
    double first, step;
} raster_axis;

typedef struct raster_grid {
    raster_axis x, y; /* eastward and northward, in the file's own coordinates */
    raster_unit unit;
} raster_grid;

typedef struct raster {
    raster_grid grid;
    double *heights; /* m, positive up, x varying fastest; NaN where there is no data */
    int64_t missing;
    bool turned;         /* the file held depths, positive down */
    bool sign_assumed;   /* nothing said which way is positive */
    double peak_outside; /* of a surface: its largest size beyond the grid that it is to lie on */
    char format[96];
} raster;

/* What the command's flags say. Messages name those flags. Zero leaves everything to the file. */
typedef struct raster_settings {
    table_options table;
    const char *variable;    /* --variable NAME */
    const char *coordinates; /* --coordinates degrees|metres|km */
    const char *positive;    /* --positive up|down */
    const char *height_unit; /* --height-unit m|cm|km|ft|fathom */
    const double *no_data;   /* --no-data VALUE */
    const double *crop;      /* --crop WEST,EAST,SOUTH,NORTH */
    const double *spacing; /* --spacing DX,DY, which makes a text without a header a bare matrix */
    /* For a water surface: the grid that it is to lie on. This takes the place of the crop and the
     * coordinates, and heights are positive up. */
    const raster_grid *over;
} raster_settings;

/* Each returns 0, or a failure whose message gives the file and cause and which leaves nothing to
 * free. raster_parse reads the text formats alone. */
int raster_read(const char *path, const raster_settings *settings, raster *result);
int raster_parse(const text *content, const raster_settings *settings, raster *result);
void raster_free(raster *map);

/* The heights at the cells of another grid: the mean over each cell where that is coarser, and
 * bilinear where it is finer. A cell is NaN if it lies outside or mostly lacks data. */
void raster_sample(const raster *map, const raster_grid *target, double *heights);

/* Keeps a part, in place. */
void raster_trim(raster *map, int64_t columns, int64_t first_row, int64_t rows);

/* "degrees", "metres", "km" or "feet". */
const char *raster_unit_name(raster_unit unit);

/* The same extent in `count` cells. */
raster_axis raster_axis_divided(raster_axis axis, int64_t count);

/* The length of one unit of x and of y at the coordinate y. */
void raster_metres_per_unit(const raster_grid *grid, double y, double metres[2]);

/* x itself, or for a longitude the equal one that is nearest to the middle of the grid. */
double raster_own_x(const raster_grid *grid, double x);

static inline int64_t raster_cells(const raster_grid *grid) {
    return grid->x.count * grid->y.count;
}

/* The coordinate at a cell index, which may be fractional. */
static inline double raster_at(raster_axis axis, double index) {
    return axis.first + index * axis.step;
}

static inline double raster_low(raster_axis axis) {
    return raster_at(axis, -0.5);
}

static inline double raster_high(raster_axis axis) {
    return raster_at(axis, (double)axis.count - 0.5);
}

static inline double raster_middle(raster_axis axis) {
    return raster_at(axis, 0.5 * (double)(axis.count - 1));
}

#endif
