/* From a file of heights to the problem's grid and depths. */
#include "scene_parts.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* How far east-west lengths at the edge of a plane map may be off. */
#define NOTABLE_DISTORTION 0.05
#define MOST_DISTORTION 0.75

/* Nearer the poles the cells are so narrow that the steps become very short. */
#define HIGHEST_LATITUDE 80.0

static void note_bathymetry(run_context *run, const char *path, const raster *map) {
    const raster_grid *grid = &map->grid;
    int64_t dry = 0;
    double deepest = 0;
    for (int64_t i = 0; i < raster_cells(grid); i++) {
        dry += !(map->heights[i] < 0);
        deepest = fmax(deepest, -map->heights[i]);
    }
    run_note(
        run, "Read %s (%s): %" PRId64 " x %" PRId64 " cells, x %.8g to %.8g, y %.8g to %.8g %s.",
        path, map->format, grid->x.count, grid->y.count, raster_low(grid->x), raster_high(grid->x),
        raster_low(grid->y), raster_high(grid->y), raster_unit_name(grid->unit));
    char missing[96] = "";
    if (map->missing)
        snprintf(missing, sizeof missing, ", counting %" PRId64 " cell%s without data",
                 map->missing, plural(map->missing));
    run_note(run, "Its values are %s. It is up to %.6g m deep and %.3g %% land%s.",
             map->turned ? "depths, positive down" : "elevations, positive up", deepest,
             100 * (double)dry / (double)raster_cells(grid), missing);
    if (map->sign_assumed && 2 * (dry - map->missing) > raster_cells(grid) - map->missing)
        run_warn(run, "most of %s is land; if it holds depths, give --positive down", path);
}

static int check_flatness(run_context *run, const char *path, const raster_grid *grid) {
    double middle[2], south[2], north[2];
    raster_metres_per_unit(grid, raster_middle(grid->y), middle);
    raster_metres_per_unit(grid, raster_low(grid->y), south);
    raster_metres_per_unit(grid, raster_high(grid->y), north);
    double distortion = fmax(fabs(south[0] / middle[0] - 1), fabs(north[0] / middle[0] - 1));
    if (!(distortion <= MOST_DISTORTION))
        return fnc_fail("%s: latitudes from %g to %g do not fit on a plane; choose a part with "
                        "--crop WEST,EAST,SOUTH,NORTH, or leave out --plane",
                        path, raster_low(grid->y), raster_high(grid->y));
    if (distortion > NOTABLE_DISTORTION)
        run_warn(run, "the model is plane, so east-west lengths are off by up to %.0f %% here",
                 100 * distortion);
    return 0;
}

static void warn_of_short_crop(run_context *run, const wave_request *request,
                               const raster_grid *grid) {
    const double *crop = request->crop;
    double width = crop[1] - crop[0] + (crop[1] < crop[0] ? 360 : 0);
    double lacking_x = (grid->unit == UNIT_DEGREES ? fmin(width, 360) : width) / grid->x.step -
                       (double)grid->x.count;
    double lacking_y = (crop[3] - crop[2]) / grid->y.step - (double)grid->y.count;
    if (!isnan(width) && (lacking_x > 2 || lacking_y > 2))
        run_warn(run,
                 "--crop reaches beyond %s, so the grid has only x from %.8g to %.8g and y from "
                 "%.8g to %.8g",
                 request->bathymetry, raster_low(grid->x), raster_high(grid->x),
                 raster_low(grid->y), raster_high(grid->y));
}

/* Leaves out the polar caps, and the columns by which a global file repeats itself. */
static int fit_to_globe(run_context *run, const char *path, raster *map, bool *is_periodic) {
    raster_axis x = map->grid.x, y = map->grid.y;
    double turn = 360 / x.step;
    *is_periodic = fabs(turn - round(turn)) < 0.15 && round(turn) <= (double)x.count;
    int64_t first = (int64_t)fmax(ceil((-HIGHEST_LATITUDE - y.first) / y.step), 0);
    int64_t end = (int64_t)fmin(floor((HIGHEST_LATITUDE - y.first) / y.step) + 1, (double)y.count);
    if (end <= first)
        return fnc_fail(
            "%s lies beyond %g degrees of latitude, where the sphere ends; give --plane", path,
            HIGHEST_LATITUDE);
    if (end - first < y.count)
        run_warn(run,
                 "the sphere ends at %g degrees of latitude, so %" PRId64
                 " rows of %s are left out",
                 HIGHEST_LATITUDE, y.count - (end - first), path);
    raster_trim(map, *is_periodic ? llround(turn) : x.count, first, end - first);
    return 0;
}

/* Metres count from the south-west corner, unless the file has its own. On the sphere y counts from
 * the equator. */
static void lay_out_problem(wave_scene *scene, bool is_sphere) {
    const raster_grid *grid = &scene->grid;
    wave_problem *problem = &scene->problem;
    const double radian = M_PI / 180;
    double metres[2];
    raster_metres_per_unit(grid, raster_middle(grid->y), metres);
    if (is_sphere) {
        problem->radius = EARTH_RADIUS;
        problem->parallel_radius = EARTH_RADIUS * cos(raster_middle(grid->y) * radian);
        metres[0] = problem->parallel_radius * radian;
        metres[1] = EARTH_RADIUS * radian;
    }
    bool degrees = grid->unit == UNIT_DEGREES;
    for (int64_t i = 0; i < raster_cells(grid); i++)
        scene->depth[i] = -scene->depth[i];
    problem->nx = grid->x.count;
    problem->ny = grid->y.count;
    problem->dx = grid->x.step * metres[0];
    problem->dy = grid->y.step * metres[1];
    problem->x0 = (degrees ? grid->x.step / 2 : grid->x.first) * metres[0];
    problem->y0 = (degrees && !is_sphere ? grid->y.step / 2 : grid->y.first) * metres[1];
    problem->depth = scene->depth;
}

/* So narrow a grid is a flume, whose long sides are walls. */
static void choose_open_sides(wave_problem *problem) {
    enum { NARROWEST_SEA = 8 };
    for (int side = 0; side < WAVE_SIDES; side++) {
        int64_t across = side < WAVE_SOUTH ? problem->nx : problem->ny,
                along = problem->nx + problem->ny - across;
        bool is_wall = (across < NARROWEST_SEA && along > across) ||
                       (side < WAVE_SOUTH && problem->is_periodic);
        problem->open[side] = problem->is_first_model || !is_wall;
    }
}

static bool is_open_water(const wave_scene *scene, double x, double y) {
    const raster_grid *grid = &scene->grid;
    int64_t column = llround((x - grid->x.first) / grid->x.step),
            row = llround((y - grid->y.first) / grid->y.step);
    for (int64_t j = row - 1; j <= row + 1; j++)
        for (int64_t i = column - 1; i <= column + 1; i++)
            if (i >= 0 && j >= 0 && i < grid->x.count && j < grid->y.count &&
                !(scene->depth[i + grid->x.count * j] > 0))
                return false;
    return true;
}

/* Any resampling moves a coast a little. Land with no land left near it has vanished. */
static void warn_of_lost_land(run_context *run, const raster *map, const wave_scene *scene) {
    int64_t lost = 0;
    double first[2] = {0};
    for (int64_t j = 0; j < map->grid.y.count; j++)
        for (int64_t i = 0; i < map->grid.x.count; i++) {
            double x = raster_at(map->grid.x, (double)i), y = raster_at(map->grid.y, (double)j);
            if (map->heights[i + map->grid.x.count * j] >= 0 && is_open_water(scene, x, y) &&
                lost++ == 0) {
                first[0] = x;
                first[1] = y;
            }
        }
    if (lost)
        run_warn(run,
                 "--grid turns %" PRId64 " cell%s of land into open water, the first at %.8g, "
                 "%.8g; a breakwater or a small island is lost",
                 lost, plural(lost), first[0], first[1]);
}

static int use_bathymetry(run_context *run, wave_request *request, raster *map, wave_scene *scene) {
    const raster_grid *grid = &map->grid;
    wave_problem *problem = &scene->problem;
    bool is_sphere = grid->unit == UNIT_DEGREES && !request->plane && !problem->is_first_model;
    note_bathymetry(run, request->bathymetry, map);
    warn_of_short_crop(run, request, grid);
    FNC_TRY(is_sphere ? fit_to_globe(run, request->bathymetry, map, &problem->is_periodic)
                      : check_flatness(run, request->bathymetry, grid));
    FNC_TRY(scene_settle_grid(run, request, grid->x.count, grid->y.count));
    scene->grid = (raster_grid){raster_axis_divided(grid->x, request->grid[0]),
                                raster_axis_divided(grid->y, request->grid[1]), grid->unit};
    FNC_TRY(scene_resample(map, &scene->grid, &scene->depth));
    lay_out_problem(scene, is_sphere);
    choose_open_sides(problem);
    warn_of_lost_land(run, map, scene);
    request->reading.coordinates = raster_unit_name(grid->unit);
    request->reading.positive = map->turned ? "down" : "up";
    if (wave_max_depth(problem) > 0)
        return 0;
    return fnc_fail("%s: no cell is under water; check --crop, or give --positive %s",
                    request->bathymetry, map->turned ? "up" : "down");
}

int scene_load_bathymetry(run_context *run, wave_request *request, wave_scene *scene) {
    raster_settings settings = scene_reading(request);
    settings.variable = request->reading.variable;
    settings.coordinates = request->reading.coordinates;
    settings.positive = request->reading.positive;
    settings.height_unit = request->reading.height_unit;
    settings.crop = isnan(request->crop[0]) ? NULL : request->crop;
    raster map;
    int status = raster_read(request->bathymetry, &settings, &map);
    if (!status)
        status = use_bathymetry(run, request, &map, scene);
    raster_free(&map);
    return status;
}
