/* The surface at the start: a file, a fault's uplift and a hump, added together. */
#include "input/fault_table.h"
#include "scene_parts.h"

#include <math.h>
#include <stdlib.h>

/* Of a source's height: a part beyond the grid that is worth a warning. */
#define NOTABLE_SHARE 0.05

/* An uplift is faded out between these distances, where it is under a millimetre or so. */
#define FAULT_REACH 3000e3
#define FAULT_FULL_REACH 2000e3

typedef struct surface_facts {
    double lowest, highest, covered, at_edge; /* over the water; `covered` is a share of it */
} surface_facts;

static surface_facts survey(const wave_scene *scene, const double *surface) {
    const wave_problem *problem = &scene->problem;
    surface_facts facts = {INFINITY, -INFINITY, 0, 0};
    double wet = 0;
    for (int64_t j = 0; j < problem->ny; j++)
        for (int64_t i = 0; i < problem->nx; i++, surface++) {
            if (wave_depth(problem, i, j) == 0)
                continue;
            wet++;
            facts.covered += !isnan(*surface);
            facts.lowest = fmin(facts.lowest, *surface);
            facts.highest = fmax(facts.highest, *surface);
            if (j == 0 || j == problem->ny - 1 ||
                (!problem->is_periodic && (i == 0 || i == problem->nx - 1)))
                facts.at_edge = fmax(facts.at_edge, fabs(*surface));
        }
    facts.covered /= wet;
    return facts;
}

static void warn_if_trimmed(run_context *run, const char *path, const surface_facts *facts,
                            double outside) {
    if (outside > NOTABLE_SHARE * fmax(facts->highest, -facts->lowest))
        run_warn(
            run,
            "the grid cuts off part of %s, where it is %.3g m or more; use a larger grid or --crop",
            path, outside);
}

static int load_surface(run_context *run, const wave_request *request, wave_scene *scene) {
    raster_settings settings = scene_reading(request);
    settings.variable = request->surface_variable;
    settings.over = &scene->grid;
    raster map;
    int status = raster_read(request->surface, &settings, &map);
    if (!status)
        status = scene_resample(&map, &scene->grid, &scene->surface);
    raster_free(&map);
    FNC_TRY(status);
    surface_facts facts = survey(scene, scene->surface);
    if (facts.covered == 0)
        return fnc_fail("%s: it covers no water of the grid", request->surface);
    run_note(run, "Read %s (%s): a surface from %.4g to %.4g m on %.3g %% of the water.",
             request->surface, map.format, facts.lowest, facts.highest, 100 * facts.covered);
    warn_if_trimmed(run, request->surface, &facts, map.peak_outside);
    return 0;
}

static void add_uplift(const wave_scene *scene, const subfault *plane, double *uplift) {
    const raster_grid *grid = &scene->grid;
    okada_source source = okada_prepare(plane);
    for (int64_t j = 0; j < grid->y.count; j++) {
        double y = raster_at(grid->y, (double)j), metres[2];
        fault_metres_per_unit(grid, y, metres);
        double north = (y - plane->y) * metres[1];
        for (int64_t i = 0; i < grid->x.count && fabs(north) < FAULT_REACH; i++) {
            double apart = raster_at(grid->x, (double)i) - plane->x;
            double east =
                (grid->unit == UNIT_DEGREES ? apart - 360 * rint(apart / 360) : apart) * metres[0];
            double share = (FAULT_REACH - sqrt(east * east + north * north)) /
                           (FAULT_REACH - FAULT_FULL_REACH);
            if (share > 0 && wave_depth(&scene->problem, i, j) > 0)
                uplift[i + grid->x.count * j] +=
                    fmin(share, 1) * okada_uplift(&source, east, north);
        }
    }
}

static bool is_beyond_grid(const raster_grid *grid, const subfault *plane) {
    double x = raster_own_x(grid, plane->x);
    return x < raster_low(grid->x) || x > raster_high(grid->x) || plane->y < raster_low(grid->y) ||
           plane->y > raster_high(grid->y);
}

static int use_fault(run_context *run, const char *path, const fault_table *fault,
                     wave_scene *scene) {
    const double rigidity = 4e10;
    double *uplift = calloc(raster_cells(&scene->grid), sizeof *uplift), moment = 0, outside = 0;
    if (!uplift)
        return INPUT_NO_MEMORY(path);
    for (const subfault *plane = fault->planes; plane < fault->planes + fault->count; plane++) {
        add_uplift(scene, plane, uplift);
        moment += rigidity * plane->length * plane->width * fabs(plane->slip);
        okada_source source = okada_prepare(plane);
        if (is_beyond_grid(&scene->grid, plane))
            outside = fmax(outside, fabs(okada_uplift(&source, 0, 0)));
    }
    surface_facts facts = survey(scene, uplift);
    for (int64_t i = 0; scene->surface && i < raster_cells(&scene->grid); i++)
        uplift[i] += isnan(scene->surface[i]) ? 0 : scene->surface[i];
    free(scene->surface);
    scene->surface = uplift;
    if (facts.lowest == 0 && facts.highest == 0)
        return fnc_fail("%s: it lifts no water of the grid; check its positions", path);
    run_note(run,
             "Read %s: %zu subfault%s of magnitude %.2f at a rigidity of 40 GPa, each placed by "
             "%s. The uplift is from %.4g to %.4g m.",
             path, fault->count, plural((int64_t)fault->count), (log10(moment) - 9.1) / 1.5,
             fault->convention, facts.lowest, facts.highest);
    warn_if_trimmed(run, path, &facts, fmax(outside, facts.at_edge));
    return 0;
}

static int load_fault(run_context *run, const wave_request *request, wave_scene *scene) {
    text content;
    fault_table fault = {0};
    int status = text_read(request->fault, request->reading.table.encoding, &content);
    if (!status)
        status = fault_table_parse(&content, &request->reading.table, request->fault_point,
                                   &scene->grid, &fault);
    text_free(&content);
    if (!status)
        status = use_fault(run, request->fault, &fault, scene);
    free(fault.planes);
    return status;
}

static int place_hump(run_context *run, const double given[4], wave_scene *scene) {
    wave_hump hump = {given[0], given[1], given[2], given[3]};
    if (scene_place_in_water(scene, "--hump", &hump.x, &hump.y))
        return FNC_ERROR_ARGUMENT;
    const wave_problem *problem = &scene->problem;
    double dx = problem->dx * wave_stretch(problem, (hump.y - problem->y0) / problem->dy);
    double cell = fmax(problem->nx > 1 ? dx : 0, problem->ny > 1 ? problem->dy : 0);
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

int scene_add_sources(run_context *run, const wave_request *request, wave_scene *scene) {
    if (request->surface)
        FNC_TRY(load_surface(run, request, scene));
    if (request->fault)
        FNC_TRY(load_fault(run, request, scene));
    scene->problem.surface = scene->surface;
    return isnan(request->hump[0]) ? 0 : place_hump(run, request->hump, scene);
}
