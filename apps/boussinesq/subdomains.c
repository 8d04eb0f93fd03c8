#include "apps/boussinesq/subdomains.h"

#include "apps/boussinesq/model/bed.h"

#include <stdlib.h>

static int64_t ring_width(const wave_model *model, int axis) {
    return axis || !model->problem->is_periodic;
}

int64_t subdomains_offset(const wave_model *model, int axis) {
    return ring_width(model, axis) + wave_beyond(&model->around, axis ? WAVE_SOUTH : WAVE_WEST);
}

int64_t subdomains_points(const wave_model *model, int axis) {
    return wave_all_cells(model->problem, &model->around, axis) + 2 * ring_width(model, axis);
}

int subdomains_create(simulation *run, const simulation_settings *settings) {
    const wave_model *model = &run->model;
    fnc_grid grid = {.size = sizeof grid,
                     .points = {subdomains_points(model, 0), subdomains_points(model, 1)},
                     .periodic = {model->problem->is_periodic},
                     .parts = {settings->subdomains[0], settings->subdomains[1]},
                     .overlap = settings->overlap};
    fnc_decomposition_options options = {.size = sizeof options, .thread_safe = 1};
    int status = fnc_decompose_grid(run->runtime, &grid, &options, &run->decomposition);

    fnc_solution **solutions[] = {&run->eta, &run->psi, &run->right, &run->flow, &run->records};
    const int64_t fields[] = {1, 1, 1, FLOW_FIELDS, RECORD_FIELDS};
    for (size_t i = 0; status == FNC_OK && i < sizeof fields / sizeof *fields; i++)
        status = fnc_solution_create(run->decomposition, fields[i], solutions[i]);
    if (status == FNC_OK && wave_has_layers(&model->around))
        status = fnc_solution_create(run->decomposition, LAYER_FIELDS, &run->layers);
    return status;
}

/* The ring of land belongs to some subdomain, but is not to be computed. */
static void owned_range(const fnc_box *shape, int axis, int64_t *first, int64_t *end) {
    *first = shape->owned_first[axis];
    *end = *first + shape->owned_count[axis];
    *first += *first == 0;
    *end -= *end == shape->count[axis];
}

int subdomain_as_box(const simulation *run, fnc_subdomain *subdomain, wave_box *box) {
    const fnc_box *shape = fnc_subdomain_box(subdomain);
    *box = (wave_box){.model = &run->model,
                      .time = (double)run->state.steps * run->dt,
                      .dt = run->step_length,
                      .nx = shape->count[0],
                      .ny = shape->count[1],
                      .i0 = shape->first[0] - subdomains_offset(&run->model, 0),
                      .j0 = shape->first[1] - subdomains_offset(&run->model, 1),
                      .eta = fnc_subdomain_field(subdomain, run->eta, 0),
                      .psi = fnc_subdomain_field(subdomain, run->psi, 0),
                      .u = fnc_subdomain_field(subdomain, run->flow, FLOW_U),
                      .v = fnc_subdomain_field(subdomain, run->flow, FLOW_V),
                      .right = fnc_subdomain_field(subdomain, run->right, 0),
                      .highest = fnc_subdomain_field(subdomain, run->records, RECORD_HIGHEST),
                      .arrival = fnc_subdomain_field(subdomain, run->records, RECORD_ARRIVAL),
                      .inside_solved = fnc_subdomain_notes(subdomain),
                      .scratch = fnc_subdomain_scratch(
                          subdomain, wave_scratch_bytes(shape->count[0], shape->count[1]))};
    if (run->layers) {
        box->split = fnc_subdomain_field(subdomain, run->layers, LAYER_SPLIT);
        box->lag = fnc_subdomain_field(subdomain, run->layers, LAYER_LAG);
    }
    owned_range(shape, 0, &box->owned.west, &box->owned.east);
    owned_range(shape, 1, &box->owned.south, &box->owned.north);

    /* The bed is rebuilt from the problem whenever the subdomain comes to a new rank. */
    if (!fnc_subdomain_workspace(subdomain))
        fnc_subdomain_set_workspace(subdomain, wave_bed_create(box), free);
    const wave_bed *bed = fnc_subdomain_workspace(subdomain);
    if (!bed || !box->scratch) {
        fnc_fail("no memory for a subdomain");
        return FNC_ERROR_MEMORY;
    }
    box->bed = *bed;
    return FNC_OK;
}
