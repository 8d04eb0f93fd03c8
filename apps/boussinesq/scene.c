#include "scene.h"

#include "apps/common/memory.h"
#include "model/cases.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* No solver needs less, so an absurd --grid is refused before its cells are visited. */
#define LEAST_BYTES_PER_CELL 32.0

/* How far east-west lengths at the edge of a plane map may be off. */
#define NOTABLE_DISTORTION 0.05
#define MOST_DISTORTION 0.75

static const char *const unit_names[] = {
    [UNIT_DEGREES] = "degrees", [UNIT_METRES] = "metres", [UNIT_KILOMETRES] = "km"};

static int64_t cell_count(const raster_grid *grid) {
    return grid->x.count * grid->y.count;
}

int scene_check_memory(const run_context *run, const wave_request *request, double cells,
                       double simulation_bytes) {
    int64_t ranks = fnc_ranks(run->runtime), here = 0;
    for (int64_t rank = 0; rank < ranks; rank++)
        here += strcmp(fnc_rank_host(run->runtime, rank), fnc_rank_host(run->runtime, 0)) == 0;
    /* Each rank has the input's arrays, and rank 0 also one field on its way to the disk. */
    int64_t arrays = here * ((request->bathymetry != NULL) + (request->surface != NULL)) + 1;
    return memory_check(simulation_bytes * (double)here / (double)ranks +
                            cells * (double)(arrays * sizeof(double)),
                        request->bathymetry ? "use a smaller --grid or --crop, or more hosts"
                                            : "use a smaller --grid, or more hosts");
}

static int settle_grid(const run_context *run, wave_request *request, int64_t nx, int64_t ny) {
    if (request->grid[0] == OPTION_UNSET) {
        request->grid[0] = nx;
        request->grid[1] = ny;
    }
    double cells = (double)request->grid[0] * (double)request->grid[1];
    return scene_check_memory(run, request, cells, LEAST_BYTES_PER_CELL * cells);
}

static int unknown_case(const char *name) {
    char names[256] = "";
    for (int64_t i = 0; wave_case_at(i); i++) {
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", i ? ", " : "", wave_case_at(i)->name);
    }
    return fnc_fail("unknown case '%s'; the cases are %s", name, names);
}

static int load_case(run_context *run, wave_request *request, wave_scene *scene) {
    const wave_case *chosen = wave_case_named(request->case_name);
    if (!chosen)
        return unknown_case(request->case_name);
    if (settle_grid(run, request, chosen->nx, chosen->ny))
        return FNC_ERROR_ARGUMENT;
    wave_problem *problem = &scene->problem;
    chosen->fill(problem, request->grid[0], request->grid[1]);
    scene->grid = (raster_grid){{problem->nx, problem->x0, problem->dx},
                                {problem->ny, problem->y0, problem->dy},
                                UNIT_METRES};
    if (request->steps == OPTION_UNSET && isnan(request->duration)) {
        if (chosen->duration > 0)
            request->duration = chosen->duration;
        else
            request->steps = chosen->steps;
    }
    run_note(run, "Case %s: %s.", chosen->name, chosen->description);
    return 0;
}

static void note_bathymetry(run_context *run, const char *path, const raster *map) {
    const raster_grid *grid = &map->grid;
    int64_t dry = 0;
    double deepest = 0;
    for (int64_t i = 0; i < cell_count(grid); i++) {
        dry += !(map->heights[i] < 0);
        deepest = fmax(deepest, -map->heights[i]);
    }
    run_note(
        run, "Read %s (%s): %" PRId64 " x %" PRId64 " cells, x %.8g to %.8g, y %.8g to %.8g %s.",
        path, map->format, grid->x.count, grid->y.count, raster_low(grid->x), raster_high(grid->x),
        raster_low(grid->y), raster_high(grid->y), unit_names[grid->unit]);
    char missing[96] = "";
    if (map->missing)
        snprintf(missing, sizeof missing, ", counting %" PRId64 " cell%s without data",
                 map->missing, plural(map->missing));
    run_note(run, "Its values are %s. It is up to %.6g m deep and %.3g %% land%s.",
             map->turned ? "depths, positive down" : "elevations, positive up", deepest,
             100 * (double)dry / (double)cell_count(grid), missing);
    if (map->sign_assumed && 2 * (dry - map->missing) > cell_count(grid) - map->missing)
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
                        "--crop WEST,EAST,SOUTH,NORTH",
                        path, raster_low(grid->y), raster_high(grid->y));
    if (distortion > NOTABLE_DISTORTION)
        run_warn(run, "the model is plane, so east-west lengths are off by up to %.0f %% here",
                 100 * distortion);
    return 0;
}

static int resample(const raster *map, const raster_grid *grid, double **heights) {
    *heights = calloc(cell_count(grid), sizeof **heights);
    if (!*heights)
        return INPUT_FAIL("out of memory for the grid");
    raster_sample(map, grid, *heights);
    return 0;
}

/* Metres count from the south-west corner, unless the file has its own. */
static void lay_out_problem(wave_scene *scene) {
    const raster_grid *grid = &scene->grid;
    double metres[2];
    raster_metres_per_unit(grid, raster_middle(grid->y), metres);
    bool degrees = grid->unit == UNIT_DEGREES;
    for (int64_t i = 0; i < cell_count(grid); i++)
        scene->depth[i] = -scene->depth[i];
    scene->problem = (wave_problem){.nx = grid->x.count,
                                    .ny = grid->y.count,
                                    .dx = grid->x.step * metres[0],
                                    .dy = grid->y.step * metres[1],
                                    .x0 = (degrees ? grid->x.step / 2 : grid->x.first) * metres[0],
                                    .y0 = (degrees ? grid->y.step / 2 : grid->y.first) * metres[1],
                                    .depth = scene->depth,
                                    .open = {true, true, true, true}};
}

static int use_bathymetry(run_context *run, wave_request *request, const raster *map,
                          wave_scene *scene) {
    const raster_grid *grid = &map->grid;
    note_bathymetry(run, request->bathymetry, map);
    if (check_flatness(run, request->bathymetry, grid) ||
        settle_grid(run, request, grid->x.count, grid->y.count))
        return FNC_ERROR_ARGUMENT;
    scene->grid = (raster_grid){raster_axis_divided(grid->x, request->grid[0]),
                                raster_axis_divided(grid->y, request->grid[1]), grid->unit};
    if (resample(map, &scene->grid, &scene->depth))
        return FNC_ERROR_MEMORY;
    lay_out_problem(scene);
    request->reading.coordinates = unit_names[grid->unit];
    request->reading.positive = map->turned ? "down" : "up";
    if (wave_max_depth(&scene->problem) > 0)
        return 0;
    return fnc_fail("%s: no cell is under water; check --crop, or give --positive %s",
                    request->bathymetry, map->turned ? "up" : "down");
}

static int load_bathymetry(run_context *run, wave_request *request, wave_scene *scene) {
    raster_settings settings = request->reading;
    settings.crop = isnan(request->crop[0]) ? NULL : request->crop;
    settings.no_data = isnan(request->no_data) ? NULL : &request->no_data;
    raster map;
    int status = raster_read(request->bathymetry, &settings, &map);
    if (!status)
        status = use_bathymetry(run, request, &map, scene);
    raster_free(&map);
    return status;
}

static int load_surface(run_context *run, const wave_request *request, wave_scene *scene) {
    raster_settings settings = {.table = request->reading.table,
                                .variable = request->surface_variable,
                                .no_data = isnan(request->no_data) ? NULL : &request->no_data,
                                .over = &scene->grid};
    raster map;
    int status = raster_read(request->surface, &settings, &map);
    if (!status)
        status = resample(&map, &scene->grid, &scene->surface);
    raster_free(&map);
    if (status)
        return status;
    const wave_problem *problem = &scene->problem;
    int64_t covered = 0, wet = 0;
    double lowest = INFINITY, highest = -INFINITY;
    for (int64_t i = 0; i < cell_count(&scene->grid); i++) {
        if (wave_depth(problem, i % problem->nx, i / problem->nx) == 0)
            continue;
        wet++;
        covered += !isnan(scene->surface[i]);
        lowest = fmin(lowest, scene->surface[i]);
        highest = fmax(highest, scene->surface[i]);
    }
    if (!covered)
        return fnc_fail("%s: it covers no water of the grid", request->surface);
    scene->problem.surface = scene->surface;
    run_note(run, "Read %s (%s): a surface from %.4g to %.4g m on %.3g %% of the water.",
             request->surface, map.format, lowest, highest, 100 * (double)covered / (double)wet);
    return 0;
}

void scene_to_map(const wave_scene *scene, double *x, double *y) {
    *x = raster_at(scene->grid.x, (*x - scene->problem.x0) / scene->problem.dx);
    *y = raster_at(scene->grid.y, (*y - scene->problem.y0) / scene->problem.dy);
}

/* Turns the map's coordinates into the problem's metres. `what` starts a refusal. */
static int place_in_water(const wave_scene *scene, const char *what, double *x, double *y) {
    const raster_grid *grid = &scene->grid;
    const wave_problem *problem = &scene->problem;
    const double given[2] = {*x, *y}, slack = 1e-6;
    double i = (raster_own_x(grid, *x) - grid->x.first) / grid->x.step;
    double j = (*y - grid->y.first) / grid->y.step;
    double last_i = (double)problem->nx - 0.5, last_j = (double)problem->ny - 0.5;
    if (!(i > -0.5 - slack && i < last_i + slack && j > -0.5 - slack && j < last_j + slack))
        return fnc_fail("%s at %.8g, %.8g is outside the grid, where x is from %.8g to %.8g and y "
                        "from %.8g to %.8g %s",
                        what, given[0], given[1], raster_low(grid->x), raster_high(grid->x),
                        raster_low(grid->y), raster_high(grid->y), unit_names[grid->unit]);
    *x = problem->x0 + problem->dx * fmin(fmax(i, slack - 0.5), last_i - slack);
    *y = problem->y0 + problem->dy * fmin(fmax(j, slack - 0.5), last_j - slack);
    if (wave_is_wet(problem, *x, *y))
        return 0;
    double nearest = INFINITY, water[2] = {0};
    for (int64_t cell = 0; cell < cell_count(grid); cell++) {
        int64_t column = cell % problem->nx, row = cell / problem->nx;
        double distance =
            hypot(((double)column - i) * problem->dx, ((double)row - j) * problem->dy);
        if (distance < nearest && wave_depth(problem, column, row) > 0) {
            nearest = distance;
            water[0] = raster_at(grid->x, (double)column);
            water[1] = raster_at(grid->y, (double)row);
        }
    }
    return fnc_fail("%s at %.8g, %.8g is on land; the nearest water is at %.8g, %.8g", what,
                    given[0], given[1], water[0], water[1]);
}

static int place_hump(run_context *run, const double given[4], wave_scene *scene) {
    wave_hump hump = {given[0], given[1], given[2], given[3]};
    if (place_in_water(scene, "--hump", &hump.x, &hump.y))
        return FNC_ERROR_ARGUMENT;
    const wave_problem *problem = &scene->problem;
    double cell = fmax(problem->nx > 1 ? problem->dx : 0, problem->ny > 1 ? problem->dy : 0);
    if (hump.radius < cell / 4)
        return fnc_fail("--hump: a RADIUS of %g metres is lost in cells of %.4g m; widen it, or "
                        "use a finer --grid",
                        hump.radius, cell);
    if (hump.radius < 2 * cell)
        run_warn(run, "the hump's radius is under two cells of %.4g m, so its waves are inexact",
                 cell);
    scene->problem.hump = hump;
    return 0;
}

static int load_gauges(run_context *run, const wave_request *request, wave_scene *scene) {
    text content;
    gauge_list *list = &scene->listed;
    int status = text_read(request->gauges, request->reading.table.encoding, &content);
    if (!status)
        status = gauge_list_parse(&content, &request->reading.table, list);
    text_free(&content);
    if (status)
        return status;
    if (list->unit && list->unit != scene->grid.unit)
        return fnc_fail("%s: its positions are in %s, and the grid's are in %s", request->gauges,
                        unit_names[list->unit], unit_names[scene->grid.unit]);
    scene->gauges = calloc(list->count, sizeof *scene->gauges);
    if (!scene->gauges)
        return INPUT_NO_MEMORY(request->gauges);
    for (size_t i = 0; i < list->count; i++) {
        const listed_gauge *listed = &list->gauges[i];
        wave_gauge *gauge = &scene->gauges[i];
        *gauge = (wave_gauge){listed->name, listed->x, listed->y};
        char what[512];
        snprintf(what, sizeof what, "%s:%zu: gauge \"%.60s\"", request->gauges, listed->line,
                 listed->name);
        if (place_in_water(scene, what, &gauge->x, &gauge->y))
            return FNC_ERROR_ARGUMENT;
    }
    scene->problem.gauges = scene->gauges;
    scene->problem.gauge_count = (int64_t)list->count;
    run_note(run, "Read %s: %zu gauge%s.", request->gauges, list->count,
             plural((int64_t)list->count));
    return 0;
}

static void apply_physics(wave_request *request, wave_problem *problem) {
    problem->alpha = request->alpha;
    problem->epsilon = request->epsilon;
    if (request->sides.given)
        memcpy(problem->open, request->sides.open, sizeof problem->open);
    memcpy(request->sides.open, problem->open, sizeof problem->open);
    if (!isnan(request->absorber_width))
        problem->absorber_width = request->absorber_width;
    if (!isnan(request->arrival_height))
        problem->arrival_height = request->arrival_height;
    if (isnan(request->min_depth))
        request->min_depth =
            request->bathymetry ? wave_default_min_depth(problem) : problem->min_depth;
    problem->min_depth = request->min_depth;
}

int scene_build(run_context *run, wave_request *request, wave_scene *scene) {
    if ((request->case_name ? load_case : load_bathymetry)(run, request, scene) ||
        (request->surface && load_surface(run, request, scene)) ||
        (!isnan(request->hump[0]) && place_hump(run, request->hump, scene)) ||
        (request->gauges && load_gauges(run, request, scene)))
        return FNC_ERROR_ARGUMENT;
    apply_physics(request, &scene->problem);
    if (wave_initial_height(&scene->problem) == 0)
        run_warn(run, "the water is still and will stay so; --hump or --surface makes waves");
    return 0;
}

/* Rank 0 passes its array, and the others get a new one. */
static int share_array(fnc_runtime *runtime, void *array, size_t size, void **result) {
    *result = array ? array : malloc(size);
    int status = fnc_agree(runtime, *result ? 0 : fnc_fail("out of memory for the grid"));
    return status ? status : fnc_broadcast(runtime, *result, size);
}

int scene_share(fnc_runtime *runtime, const wave_request *request, wave_scene *scene) {
    wave_problem *problem = &scene->problem;
    int status = fnc_broadcast(runtime, problem, sizeof *problem);
    size_t size = problem->nx * problem->ny * sizeof(double);
    void *depth = scene->depth, *surface = scene->surface, *gauges = scene->gauges;
    if (!status && request->bathymetry)
        status = share_array(runtime, depth, size, &depth);
    if (!status && request->surface)
        status = share_array(runtime, surface, size, &surface);
    if (!status && request->gauges)
        status = share_array(runtime, gauges, problem->gauge_count * sizeof(wave_gauge), &gauges);
    problem->depth = scene->depth = depth;
    problem->surface = scene->surface = surface;
    scene->gauges = gauges;
    if (status || fnc_rank(runtime) == 0)
        return status;
    /* Rank 0's other pointers mean nothing here. */
    wave_problem own = {0};
    if (request->case_name)
        wave_case_named(request->case_name)->fill(&own, problem->nx, problem->ny);
    problem->depth_at = own.depth_at;
    problem->gauges = gauges ? gauges : own.gauges;
    for (int64_t i = 0; gauges && i < problem->gauge_count; i++)
        scene->gauges[i].name = "";
    return 0;
}

void scene_free(wave_scene *scene) {
    free(scene->depth);
    free(scene->surface);
    free(scene->gauges);
    gauge_list_free(&scene->listed);
}
