#include "apps/common/memory.h"
#include "model/cases.h"
#include "scene_parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* No solver needs less, so an absurd --grid is refused before its cells are visited. */
#define LEAST_BYTES_PER_CELL 32.0

int scene_check_memory(const run_context *run, const wave_request *request, double cells,
                       double simulation_bytes) {
    int64_t ranks = fnc_ranks(run->runtime), here = 0;
    for (int64_t rank = 0; rank < ranks; rank++)
        here += strcmp(fnc_rank_host(run->runtime, rank), fnc_rank_host(run->runtime, 0)) == 0;
    /* Each rank has the input's arrays, and rank 0 also one field on its way to the disk. */
    int64_t arrays =
        here * ((request->bathymetry != NULL) + (request->surface || request->fault)) + 1;
    return memory_check(simulation_bytes * (double)here / (double)ranks +
                            cells * (double)(arrays * sizeof(double)),
                        request->bathymetry ? "use a smaller --grid or --crop, or more hosts"
                                            : "use a smaller --grid, or more hosts");
}

int scene_settle_grid(const run_context *run, wave_request *request, int64_t nx, int64_t ny) {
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
    if (scene_settle_grid(run, request, chosen->nx, chosen->ny))
        return FNC_ERROR_ARGUMENT;
    wave_problem *problem = &scene->problem;
    bool is_first_model = problem->is_first_model;
    chosen->fill(problem, request->grid[0], request->grid[1]);
    problem->is_first_model = is_first_model;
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

int scene_resample(const raster *map, const raster_grid *grid, double **heights) {
    *heights = calloc(raster_cells(grid), sizeof **heights);
    if (!*heights)
        return INPUT_FAIL("out of memory for the grid");
    raster_sample(map, grid, *heights);
    return 0;
}

raster_settings scene_reading(const wave_request *request) {
    return (raster_settings){.table = request->reading.table,
                             .no_data = isnan(request->no_data) ? NULL : &request->no_data,
                             .spacing = isnan(request->spacing[0]) ? NULL : request->spacing};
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
            request->bathymetry && problem->is_first_model ? wave_first_min_depth(problem) : 0;
}

/* The depth of the cell that each gauge stands in. */
static int sound_gauges(wave_scene *scene) {
    const wave_problem *problem = &scene->problem;
    if (!(scene->gauge_depths = calloc(problem->gauge_count + 1, sizeof *scene->gauge_depths)))
        return fnc_fail("out of memory for the gauges");
    for (int64_t i = 0; i < problem->gauge_count; i++) {
        int64_t cell = scene_cell_at(scene, problem->gauges[i].x, problem->gauges[i].y);
        scene->gauge_depths[i] = wave_depth(problem, cell % problem->nx, cell / problem->nx);
    }
    return 0;
}

/* Only runs of the first model have no fade depth among their options. */
static bool resumes_first_model(const run_context *run) {
    return run->checkpoint.resumed &&
           !json_object_get(json_object_get(run->checkpoint.record, "problem"), "--fade-depth");
}

int scene_build(run_context *run, wave_request *request, wave_scene *scene) {
    wave_problem *problem = &scene->problem;
    if ((problem->is_first_model = resumes_first_model(run))) {
        run_note(run, "This run keeps the model that it began with: a plane, layers inside the "
                      "open sides, and a minimum depth.");
        request->plane = false;
    }
    FNC_TRY((request->case_name ? load_case : scene_load_bathymetry)(run, request, scene));
    FNC_TRY(scene_add_sources(run, request, scene));
    if (request->gauges)
        FNC_TRY(scene_load_gauges(run, request, scene));
    FNC_TRY(sound_gauges(scene));
    apply_physics(request, problem);
    if (request->bathymetry && !request->keep_lakes && !problem->is_first_model)
        FNC_TRY(scene_drain_lakes(run, scene));
    problem->min_depth = request->min_depth;
    if (request->maker)
        FNC_TRY(scene_add_maker(run, request, scene));
    if (!problem->is_first_model && isnan(request->fade_depth))
        request->fade_depth = request->bathymetry ? wave_default_fade_depth(problem) : 0;
    problem->fade_depth = problem->is_first_model ? 0 : request->fade_depth;
    if (wave_initial_height(problem) == 0)
        run_warn(run, "the water is still and will stay so; --hump, --fault, --surface or --maker "
                      "makes waves");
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
    void *depth = scene->depth, *surface = scene->surface, *gauges = scene->gauges,
         *pulses = scene->pulses;
    if (!status && request->bathymetry)
        status = share_array(runtime, depth, size, &depth);
    if (!status && problem->surface)
        status = share_array(runtime, surface, size, &surface);
    if (!status && request->gauges)
        status = share_array(runtime, gauges, problem->gauge_count * sizeof(wave_gauge), &gauges);
    if (!status && problem->maker.pulses)
        status = share_array(runtime, pulses, problem->maker.pulse_count * sizeof(double), &pulses);
    problem->maker.pulses = scene->pulses = pulses;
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
    free(scene->pulses);
    free(scene->gauges);
    free(scene->gauge_depths);
    gauge_list_free(&scene->listed);
}
