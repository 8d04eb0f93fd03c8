#include "source.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

int raster_parse(const text *content, const raster_settings *settings, raster *result) {
    *result = (raster){0};
    raster_source source = {.name = content->name};
    int status = esri_is_recognised(content) ? esri_parse(content, settings, &source)
                 : settings->spacing         ? matrix_parse(content, settings, &source)
                                             : xyz_parse(content, &settings->table, &source);
    if (!status)
        status = source_load(&source, settings, result);
    free(source.content);
    return status;
}

void raster_free(raster *map) {
    free(map->heights);
    map->heights = NULL;
}

void raster_trim(raster *map, int64_t columns, int64_t first_row, int64_t rows) {
    raster_grid *grid = &map->grid;
    for (int64_t j = 0; j < rows; j++)
        memmove(map->heights + j * columns, map->heights + (first_row + j) * grid->x.count,
                columns * sizeof(double));
    grid->x.count = columns;
    grid->y = (raster_axis){rows, raster_at(grid->y, (double)first_row), grid->y.step};
}

const char *raster_unit_name(raster_unit unit) {
    static const char *const names[] = {[UNIT_UNKNOWN] = "an unknown unit",
                                        [UNIT_DEGREES] = "degrees",
                                        [UNIT_METRES] = "metres",
                                        [UNIT_KILOMETRES] = "km",
                                        [UNIT_FEET] = "feet"};
    return names[unit];
}

raster_axis raster_axis_divided(raster_axis axis, int64_t count) {
    if (count == axis.count)
        return axis;
    double step = axis.step * (double)axis.count / (double)count;
    return (raster_axis){count, raster_low(axis) + step / 2, step};
}

/* The radii of curvature of the WGS 84 ellipsoid, along a parallel and a meridian. */
void raster_metres_per_unit(const raster_grid *grid, double y, double metres[2]) {
    metres[0] = metres[1] = grid->unit == UNIT_KILOMETRES ? 1000
                            : grid->unit == UNIT_FEET     ? 0.3048
                                                          : 1;
    if (grid->unit != UNIT_DEGREES)
        return;
    const double radius = 6378137, eccentricity_squared = 6.69437999014e-3, radian = M_PI / 180;
    double sine = sin(y * radian), w = 1 - eccentricity_squared * sine * sine;
    metres[0] = radian * radius * cos(y * radian) / sqrt(w);
    metres[1] = radian * radius * (1 - eccentricity_squared) / (w * sqrt(w));
}

double raster_own_x(const raster_grid *grid, double x) {
    return grid->unit == UNIT_DEGREES ? x + 360 * round((raster_middle(grid->x) - x) / 360) : x;
}

/* A stretch of an axis, on which cell i reaches from i to i + 1. */
typedef struct stretch {
    double low, high;
} stretch;

/* The mean over a stretch one cell wide is linear interpolation, so one rule serves for both. */
static stretch footprint(raster_axis from, raster_axis to, int64_t index) {
    double centre =
        (to.first - from.first) / from.step + (double)index * (to.step / from.step) + 0.5;
    double half = fmax(to.step / from.step, 1) / 2;
    if (centre < 0 || centre > (double)from.count)
        return (stretch){0};
    return (stretch){fmax(centre - half, 0), fmin(centre + half, (double)from.count)};
}

static double share(stretch part, int64_t cell) {
    return fmin(part.high, (double)cell + 1) - fmax(part.low, (double)cell);
}

static double mean_over(const raster *map, stretch x, stretch y) {
    double sum = 0, known = 0;
    for (int64_t j = (int64_t)y.low; (double)j < y.high; j++) {
        for (int64_t i = (int64_t)x.low; (double)i < x.high; i++) {
            double height = map->heights[j * map->grid.x.count + i];
            double weight = isnan(height) ? 0 : share(x, i) * share(y, j);
            sum += weight > 0 ? weight * height : 0;
            known += weight;
        }
    }
    return 2 * known > (x.high - x.low) * (y.high - y.low) ? sum / known : NAN;
}

void raster_sample(const raster *map, const raster_grid *target, double *heights) {
    for (int64_t j = 0; j < target->y.count; j++) {
        stretch y = footprint(map->grid.y, target->y, j);
        for (int64_t i = 0; i < target->x.count; i++)
            *heights++ = mean_over(map, footprint(map->grid.x, target->x, i), y);
    }
}
