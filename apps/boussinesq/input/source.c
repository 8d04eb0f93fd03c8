/* What all formats share: the kind of coordinates, the crop, and the meaning of the values. */
#include "source.h"

#include "apps/common/memory.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SAMPLED_ROWS = 16 };

int source_check_size(const char *name, double columns, double rows, double most_cells) {
    if (!(columns >= 1 && rows >= 1) || columns != floor(columns) || rows != floor(rows))
        return INPUT_FAIL("%s: a grid cannot have %.15g x %.15g cells", name, columns, rows);
    if (fmax(columns, rows) > RASTER_MAX_SIDE || columns * rows > most_cells)
        return INPUT_FAIL("%s: %.15g x %.15g cells pass the limit of %d on a side or %d in all; "
                          "a part of a NetCDF file can be read with --crop",
                          name, columns, rows, RASTER_MAX_SIDE, RASTER_MAX_CELLS);
    return 0;
}

static int allocate_cells(const char *name, const raster_grid *grid, double **cells) {
    int64_t count = grid->x.count * grid->y.count;
    if (source_check_size(name, (double)grid->x.count, (double)grid->y.count, RASTER_MAX_CELLS) ||
        memory_check((double)count * sizeof **cells, "use a smaller file or --crop"))
        return FNC_ERROR_CALLBACK;
    *cells = calloc(count, sizeof **cells);
    if (!*cells)
        return INPUT_NO_MEMORY(name);
    for (int64_t i = 0; i < count; i++)
        (*cells)[i] = NAN;
    return 0;
}

static int read_from_memory(const raster_source *source, int64_t row, int64_t first, int64_t count,
                            double *values) {
    const double *cells = source->content;
    memcpy(values, cells + row * source->grid.x.count + first, count * sizeof *values);
    return 0;
}

int source_allocate(raster_source *source) {
    double *cells = NULL;
    int status = allocate_cells(source->name, &source->grid, &cells);
    source->content = cells;
    source->read = read_from_memory;
    return status;
}

static bool is_marked(const raster_settings *settings, double value) {
    return settings->no_data && fabs(value - *settings->no_data) <= 1e-7 * fabs(value);
}

/* Whether most heights are over twice the grid's longer side, which no basin in metres has. */
static int is_too_steep_for_metres(const raster_source *source, const raster_settings *settings,
                                   bool *steep) {
    raster_axis x = source->grid.x, y = source->grid.y;
    double *values = calloc(x.count, sizeof *values);
    double side = fmax((double)x.count * x.step, (double)y.count * y.step);
    int status = values ? 0 : INPUT_NO_MEMORY(source->name);
    int64_t majority = 0;
    for (int64_t row = 0; row < y.count && !status; row += y.count / SAMPLED_ROWS + 1) {
        status = source->read(source, row, 0, x.count, values);
        for (int64_t i = 0; i < x.count && !status; i++)
            if (!isnan(values[i]) && values[i] != 0 && !is_marked(settings, values[i]))
                majority += fabs(values[i]) > 2 * side ? 1 : -1;
    }
    free(values);
    *steep = majority > 0;
    return status;
}

static bool fits_globe(raster_axis longitude, raster_axis latitude) {
    double last = raster_at(longitude, (double)longitude.count - 1);
    return longitude.first >= -361 && last <= 721 && last - longitude.first <= 361 &&
           latitude.first >= -90.01 && raster_at(latitude, (double)latitude.count - 1) <= 90.01;
}

static int guess_unit(raster_source *source, const raster_settings *settings) {
    raster_grid *grid = &source->grid;
    bool fits = fits_globe(grid->x, grid->y), steep = false;
    if ((fits || fits_globe(grid->y, grid->x)) && is_too_steep_for_metres(source, settings, &steep))
        return FNC_ERROR_CALLBACK;
    if (fits && !steep)
        return INPUT_FAIL("%s: its coordinates could be degrees or metres; say which with "
                          "--coordinates",
                          source->name);
    if (!fits && steep)
        return INPUT_FAIL("%s: latitude seems to come before longitude; head the columns lat, lon "
                          "and z, or give --coordinates metres",
                          source->name);
    grid->unit = fits ? UNIT_DEGREES : UNIT_METRES;
    return 0;
}

static int settle_unit(raster_source *source, const raster_settings *settings) {
    raster_grid *grid = &source->grid;
    if (settings->over) {
        if (grid->unit && grid->unit != settings->over->unit)
            return INPUT_FAIL("%s: its coordinates are not in the bathymetry's unit", source->name);
        grid->unit = settings->over->unit;
    } else if (settings->coordinates) {
        grid->unit = name_coordinate_unit(settings->coordinates);
        if (!grid->unit)
            return INPUT_FAIL("--coordinates needs degrees, metres, km or feet, not '%s'",
                              settings->coordinates);
    }
    if (!grid->unit)
        return guess_unit(source, settings);
    if (grid->unit == UNIT_DEGREES && !fits_globe(grid->x, grid->y))
        return INPUT_FAIL("%s: x from %g to %g and y from %g to %g are not longitudes and "
                          "latitudes; --coordinates metres reads them as metres",
                          source->name, raster_low(grid->x), raster_high(grid->x),
                          raster_low(grid->y), raster_high(grid->y));
    return 0;
}

/* The cells that are kept along an axis. */
typedef struct window {
    raster_axis axis;
    int64_t start;  /* in the source */
    int64_t period; /* the cell that is the first one again, or 0 */
} window;

static window crop_axis(raster_axis axis, double low, double high, int64_t period) {
    double first = ceil((low - axis.first) / axis.step - 1e-3);
    double last = floor((high - axis.first) / axis.step + 1e-3);
    first = period ? first : fmax(first, 0);
    last = fmin(last, (period ? first + (double)period : (double)axis.count) - 1);
    if (!(last >= first))
        return (window){0};
    return (window){{(int64_t)(last - first) + 1, raster_at(axis, first), axis.step},
                    period ? ((int64_t)first % period + period) % period : (int64_t)first,
                    period};
}

/* The result has the crop's own convention, and runs on past 180 or 360. */
static window crop_longitudes(raster_axis axis, double west, double east) {
    if (!(fabs(west) <= 1080 && fabs(east) <= 1080))
        return (window){0};
    east += east < west ? 360 : 0;
    double turn = 360 / axis.step;
    bool closed = fabs(turn - round(turn)) <= SOURCE_JITTER && round(turn) >= 1 &&
                  round(turn) <= (double)axis.count;
    axis.first += 360 * round(((west + east) / 2 - raster_middle(axis)) / 360);
    return crop_axis(axis, west, east, closed ? llround(turn) : 0);
}

static int choose_windows(const raster_source *source, const raster_settings *settings, window *x,
                          window *y) {
    const raster_grid *grid = &source->grid, *over = settings->over;
    *x = (window){.axis = grid->x};
    *y = (window){.axis = grid->y};
    const double *crop = settings->crop;
    double around[4];
    if (over) {
        around[0] = raster_low(over->x) - grid->x.step;
        around[1] = raster_high(over->x) + grid->x.step;
        around[2] = raster_low(over->y) - grid->y.step;
        around[3] = raster_high(over->y) + grid->y.step;
        crop = around;
    }
    if (!crop)
        return 0;
    *x = grid->unit == UNIT_DEGREES ? crop_longitudes(grid->x, crop[0], crop[1])
                                    : crop_axis(grid->x, crop[0], crop[1], 0);
    *y = crop_axis(grid->y, crop[2], crop[3], 0);
    if (x->axis.count && y->axis.count)
        return 0;
    return INPUT_FAIL("%s: it covers x from %.8g to %.8g and y from %.8g to %.8g, and has no cell "
                      "within %s",
                      source->name, raster_low(grid->x), raster_high(grid->x), raster_low(grid->y),
                      raster_high(grid->y),
                      over ? "the bathymetry" : "--crop WEST,EAST,SOUTH,NORTH");
}

static int read_windows(const raster_source *source, window x, window y, double *values) {
    int64_t count = x.axis.count;
    int64_t before_seam = x.period && x.start + count > x.period ? x.period - x.start : count;
    for (int64_t row = y.start; row < y.start + y.axis.count; row++, values += count)
        if (source->read(source, row, x.start, before_seam, values) ||
            (before_seam < count &&
             source->read(source, row, 0, count - before_seam, values + before_seam)))
            return FNC_ERROR_CALLBACK;
    return 0;
}

typedef struct census {
    int64_t above, below, missing;
    int64_t nines, near_nines; /* values of 9999, and others beyond 9000, of either sign */
    double extreme;
} census;

static census take_census(const raster_settings *settings, raster *map) {
    census found = {0};
    for (int64_t i = 0; i < map->grid.x.count * map->grid.y.count; i++) {
        if (is_marked(settings, map->heights[i]) || isinf(map->heights[i]))
            map->heights[i] = NAN;
        double value = map->heights[i];
        found.missing += isnan(value) != 0;
        found.above += value > 0;
        found.below += value < 0;
        found.nines += fabs(value) == 9999;
        found.near_nines += fabs(value) > 9000 && fabs(value) != 9999;
        found.extreme = fabs(value) > fabs(found.extreme) ? value : found.extreme;
    }
    return found;
}

static int settle_sign(const raster_source *source, const char *positive, const census *found,
                       raster *map) {
    if (positive) {
        map->turned = text_compare(positive, "down") == 0;
        if (map->turned || text_compare(positive, "up") == 0)
            return 0;
        return INPUT_FAIL("--positive needs up or down, not '%s'", positive);
    }
    bool named = source->sign == SIGN_CALLED_DEPTH;
    map->turned = source->sign == SIGN_DOWN || (named && !found->below);
    map->sign_assumed = source->sign == SIGN_UNSTATED;
    if ((named && found->above && found->below) ||
        (map->sign_assumed && found->above > 9 * found->below))
        return INPUT_FAIL("%s: %lld values are above 0 and %lld below, so they could be depths or "
                          "elevations; say which with --positive down or --positive up",
                          source->name, (long long)found->above, (long long)found->below);
    return 0;
}

static int settle_heights(const raster_source *source, const raster_settings *settings,
                          raster *map) {
    const char *unit = settings->height_unit ? settings->height_unit : source->height_unit;
    double scale = *unit ? name_metres_per_height_unit(unit) : 1;
    if (scale == 0)
        return INPUT_FAIL(
            "%s: \"%s\" is no known unit of height; give --height-unit m, cm, mm, km, "
            "ft or fathom",
            source->name, unit);
    census found = take_census(settings, map);
    int64_t cells = map->grid.x.count * map->grid.y.count;
    if (found.missing == cells)
        return INPUT_FAIL("%s: no cell%s has data", source->name,
                          settings->crop ? " within --crop" : "");
    if (fabs(found.extreme) * scale > RASTER_MAX_HEIGHT || (found.nines && !found.near_nines))
        return INPUT_FAIL("%s: %.9g is no likely height; if it marks cells without data, give "
                          "--no-data %.9g, or else --height-unit",
                          source->name, found.extreme, found.extreme);
    if (!settings->over && settle_sign(source, settings->positive, &found, map))
        return FNC_ERROR_CALLBACK;
    map->missing = found.missing;
    for (int64_t i = 0; i < cells; i++)
        map->heights[i] *= map->turned ? -scale : scale;
    return 0;
}

/* A source of many millions of cells is a model's whole sea, and not an earthquake's uplift. */
static int find_peak_outside(const raster_source *source, const raster_settings *settings, window x,
                             window y, double *peak) {
    const double most_cells = 5e7;
    int64_t nx = source->grid.x.count, ny = source->grid.y.count;
    if ((double)nx * (double)ny > most_cells || (x.axis.count == nx && y.axis.count == ny))
        return 0;
    double *values = calloc(nx, sizeof *values);
    int status = values ? 0 : INPUT_NO_MEMORY(source->name);
    for (int64_t j = 0; j < ny && !status; j++) {
        status = source->read(source, j, 0, nx, values);
        for (int64_t i = 0; i < nx && !status; i++) {
            int64_t column = x.period ? (i - x.start + x.period) % x.period : i - x.start;
            bool is_kept =
                j >= y.start && j < y.start + y.axis.count && column >= 0 && column < x.axis.count;
            if (!is_kept && !is_marked(settings, values[i]))
                *peak = fmax(*peak, fabs(values[i]));
        }
    }
    free(values);
    *peak *= *source->height_unit ? name_metres_per_height_unit(source->height_unit) : 1;
    return status;
}

static bool is_usable(raster_axis axis) {
    double reach = fmax(fabs(raster_low(axis)), fabs(raster_high(axis)));
    return reach < 1e9 && axis.step > 1e-9;
}

int source_load(raster_source *source, const raster_settings *settings, raster *result) {
    *result = (raster){0};
    if (!is_usable(source->grid.x) || !is_usable(source->grid.y))
        return INPUT_FAIL("%s: its coordinates pass 1e9, or its cells are under 1e-9",
                          source->name);
    window x, y;
    if (settle_unit(source, settings) || choose_windows(source, settings, &x, &y))
        return FNC_ERROR_CALLBACK;
    result->grid = (raster_grid){x.axis, y.axis, source->grid.unit};
    memcpy(result->format, source->format, sizeof result->format);
    if (!allocate_cells(source->name, &result->grid, &result->heights) &&
        !read_windows(source, x, y, result->heights) && !settle_heights(source, settings, result) &&
        !(settings->over && find_peak_outside(source, settings, x, y, &result->peak_outside)))
        return 0;
    raster_free(result);
    return FNC_ERROR_CALLBACK;
}
