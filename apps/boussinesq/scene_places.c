/* Positions on the map and in the problem, and the gauges. */
#include "scene_parts.h"

#include <math.h>
#include <stdlib.h>

void scene_to_map(const wave_scene *scene, double *x, double *y) {
    *x = raster_at(scene->grid.x, (*x - scene->problem.x0) / scene->problem.dx);
    *y = raster_at(scene->grid.y, (*y - scene->problem.y0) / scene->problem.dy);
}

int64_t scene_cell_at(const wave_scene *scene, double x, double y) {
    const wave_problem *problem = &scene->problem;
    return (int64_t)floor((x - problem->x0) / problem->dx + 0.5) +
           problem->nx * (int64_t)floor((y - problem->y0) / problem->dy + 0.5);
}

int scene_place_on_grid(const wave_scene *scene, const char *what, double *x, double *y) {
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
                        raster_low(grid->y), raster_high(grid->y), raster_unit_name(grid->unit));
    *x = problem->x0 + problem->dx * fmin(fmax(i, slack - 0.5), last_i - slack);
    *y = problem->y0 + problem->dy * fmin(fmax(j, slack - 0.5), last_j - slack);
    return 0;
}

int scene_place_in_water(const wave_scene *scene, const char *what, double *x, double *y) {
    const raster_grid *grid = &scene->grid;
    const wave_problem *problem = &scene->problem;
    const double given[2] = {*x, *y};
    FNC_TRY(scene_place_on_grid(scene, what, x, y));
    if (wave_is_wet(problem, *x, *y))
        return 0;
    double i = (*x - problem->x0) / problem->dx, j = (*y - problem->y0) / problem->dy;
    double dx = problem->dx * wave_stretch(problem, j), nearest = INFINITY, water[2] = {0};
    for (int64_t cell = 0; cell < raster_cells(grid); cell++) {
        int64_t column = cell % problem->nx, row = cell / problem->nx;
        double distance = hypot(((double)column - i) * dx, ((double)row - j) * problem->dy);
        if (distance < nearest && wave_depth(problem, column, row) > 0) {
            nearest = distance;
            water[0] = raster_at(grid->x, (double)column);
            water[1] = raster_at(grid->y, (double)row);
        }
    }
    return fnc_fail("%s at %.8g, %.8g is on land; the nearest water is at %.8g, %.8g", what,
                    given[0], given[1], water[0], water[1]);
}

int scene_load_gauges(run_context *run, const wave_request *request, wave_scene *scene) {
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
                        raster_unit_name(list->unit), raster_unit_name(scene->grid.unit));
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
        if (scene_place_in_water(scene, what, &gauge->x, &gauge->y))
            return FNC_ERROR_ARGUMENT;
    }
    scene->problem.gauges = scene->gauges;
    scene->problem.gauge_count = (int64_t)list->count;
    run_note(run, "Read %s: %zu gauge%s.", request->gauges, list->count,
             plural((int64_t)list->count));
    return 0;
}
