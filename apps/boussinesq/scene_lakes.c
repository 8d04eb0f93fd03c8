/* A map of heights cannot tell a polder from a sea. Water counts only if the sea can reach it. */
#include "scene_parts.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

typedef enum body_kind { BODY_DRY, BODY_STILL, BODY_SEA } body_kind;

typedef struct water_bodies {
    int32_t *of_cell; /* from 1; 0 on land */
    int32_t count, largest;
    uint8_t *kinds;
} water_bodies;

/* Returns the size of the body. `queue` has room for every cell. */
static int64_t flood(const wave_problem *problem, water_bodies *bodies, int32_t start,
                     int32_t *queue) {
    int64_t nx = problem->nx, size = 1;
    bodies->of_cell[queue[0] = start] = ++bodies->count;
    for (int64_t next = 0; next < size; next++) {
        for (int side = 0; side < WAVE_SIDES; side++) {
            int64_t step = side % 2 ? 1 : -1;
            int64_t i = queue[next] % nx + (side < WAVE_SOUTH ? step : 0),
                    j = queue[next] / nx + (side < WAVE_SOUTH ? 0 : step);
            i = problem->is_periodic ? (i + nx) % nx : i;
            if (i < 0 || j < 0 || i >= nx || j >= problem->ny)
                bodies->kinds[bodies->count] =
                    problem->open[side] ? BODY_SEA : bodies->kinds[bodies->count];
            else if (!bodies->of_cell[i + nx * j] && problem->depth[i + nx * j] > 0)
                bodies->of_cell[queue[size++] = (int32_t)(i + nx * j)] = bodies->count;
        }
    }
    return size;
}

static void find_bodies(const wave_scene *scene, water_bodies *bodies, int32_t *queue) {
    const wave_problem *problem = &scene->problem;
    int64_t greatest_size = 0;
    for (int32_t cell = 0; cell < problem->nx * problem->ny; cell++) {
        int64_t size = !bodies->of_cell[cell] && problem->depth[cell] > 0
                           ? flood(problem, bodies, cell, queue)
                           : 0;
        bodies->largest = size > greatest_size ? bodies->count : bodies->largest;
        greatest_size = size > greatest_size ? size : greatest_size;
    }
    bodies->kinds[bodies->largest] = BODY_SEA;
    if (problem->hump.height != 0)
        bodies->kinds[bodies->of_cell[scene_cell_at(scene, problem->hump.x, problem->hump.y)]] =
            BODY_SEA;
}

static void drain(run_context *run, wave_scene *scene, water_bodies *bodies) {
    const wave_problem *problem = &scene->problem;
    for (const wave_gauge *gauge = problem->gauges; gauge < problem->gauges + problem->gauge_count;
         gauge++) {
        uint8_t *kind = &bodies->kinds[bodies->of_cell[scene_cell_at(scene, gauge->x, gauge->y)]];
        if (*kind == BODY_SEA)
            continue;
        *kind = BODY_STILL;
        run_warn(run,
                 "gauge %s is in water that is cut off from the sea, so no wave can reach it; move "
                 "it, or give --keep-lakes",
                 gauge->name);
    }
    int64_t drained = 0;
    for (int64_t cell = 0; cell < problem->nx * problem->ny; cell++) {
        if (!bodies->of_cell[cell] || bodies->kinds[bodies->of_cell[cell]] == BODY_SEA)
            continue;
        if (scene->surface)
            scene->surface[cell] = 0;
        if (bodies->kinds[bodies->of_cell[cell]] == BODY_DRY) {
            scene->depth[cell] = 0;
            drained++;
        }
    }
    if (drained)
        run_note(
            run,
            "Dry land takes the place of %" PRId64
            " cell%s below sea level that the sea cannot reach; --keep-lakes keeps such water.",
            drained, plural(drained));
}

int scene_drain_lakes(run_context *run, wave_scene *scene) {
    size_t cells = raster_cells(&scene->grid);
    water_bodies bodies = {.of_cell = calloc(cells, sizeof(int32_t)),
                           .kinds = calloc(cells + 1, 1)};
    int32_t *queue = calloc(cells, sizeof *queue);
    bool has_memory = bodies.of_cell && bodies.kinds && queue;
    if (has_memory) {
        find_bodies(scene, &bodies, queue);
        drain(run, scene, &bodies);
    }
    free(bodies.of_cell);
    free(bodies.kinds);
    free(queue);
    return has_memory ? 0 : fnc_fail("out of memory for the grid");
}
