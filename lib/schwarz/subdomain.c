/* Subdomains: what a callback can ask of one, and how they come, go and move between ranks. */
#include "lib/runtime/round.h"
#include "lib/schwarz/decomposition.h"
#include "lib/schwarz/overlap.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t values_size(const fnc_solution *solution, const fnc_subdomain *subdomain) {
    /* The previous iterate is dead whenever subdomains move. */
    return solution->role == ROLE_PREVIOUS ? 0
                                           : values_length(solution, subdomain) * sizeof(double);
}

/* Only the values travel. The new rank describes the subdomain for itself. */
static int pack_values(work_unit *unit, fnc_slice *slice) {
    const fnc_subdomain *subdomain = (fnc_subdomain *)unit;
    for (fnc_solution *each = subdomain->decomposition->solutions; each; each = each->next)
        if (fnc_slice_write(slice, each->values[unit->index], values_size(each, subdomain)))
            return unit_fault(unit, FNC_ERROR_MEMORY, "no memory to move a subdomain");
    return FNC_OK;
}

static int unpack_values(work_unit *unit, const void *bytes, size_t size) {
    const fnc_subdomain *subdomain = (fnc_subdomain *)unit;
    size_t expected = 0;
    for (fnc_solution *each = subdomain->decomposition->solutions; each; each = each->next) {
        size_t part = values_size(each, subdomain);
        if (expected + part <= size)
            memcpy(each->values[unit->index], (const char *)bytes + expected, part);
        expected += part;
    }
    return expected == size ? FNC_OK
                            : unit_fault(unit, FNC_ERROR_ARGUMENT,
                                         "describe gives different sizes on different ranks");
}

static size_t subdomain_size(const work_unit *unit) {
    const fnc_subdomain *subdomain = (const fnc_subdomain *)unit;
    size_t size = 0;
    for (fnc_solution *each = subdomain->decomposition->solutions; each; each = each->next)
        size += values_length(each, subdomain) * sizeof(double);
    return size;
}

static int copy_values(work_unit *unit, device_copy *copy, bool to_device) {
    return ((fnc_subdomain *)unit)->decomposition->device_steps->copy(unit, copy, to_device);
}

static const unit_packing subdomain_packing = {pack_values, unpack_values, subdomain_size,
                                               copy_values};

int decomposition_fetch(fnc_decomposition *decomposition) {
    saved_error error = {0};
    for (int64_t index = 0; decomposition->devices && index < decomposition->count; index++) {
        fnc_subdomain *subdomain = decomposition->subdomains[index];
        if (!subdomain)
            continue;
        unit_fetch(decomposition->runtime, &subdomain->unit);
        error_save(&error, unit_error(decomposition->runtime, &subdomain->unit, "subdomain"));
    }
    return error_raise(&error);
}

int subdomain_add(fnc_decomposition *decomposition, int64_t index) {
    enum { DOUBLES_IN_A_LINE = FIELD_ALIGNMENT / sizeof(double) };
    fnc_subdomain *subdomain = decomposition->subdomains[index] = calloc(1, sizeof *subdomain);
    if (!subdomain)
        return out_of_memory();
    subdomain->decomposition = decomposition;
    subdomain->unit.index = index;
    unit_register(&subdomain->unit, &subdomain_packing);
    TRY(decomposition_describe(decomposition, index, &subdomain->layout));
    subdomain->field_stride =
        (subdomain->layout.points + DOUBLES_IN_A_LINE - 1) / DOUBLES_IN_A_LINE * DOUBLES_IN_A_LINE;
    for (fnc_solution *each = decomposition->solutions; each; each = each->next)
        TRY(solution_add_subdomain(each, subdomain));
    return FNC_OK;
}

void subdomain_remove(fnc_decomposition *decomposition, int64_t index) {
    fnc_subdomain *subdomain = decomposition->subdomains[index];
    unit_fetch(decomposition->runtime, &subdomain->unit);
    for (fnc_solution *each = decomposition->solutions; each; each = each->next) {
        free(each->values[index]);
        each->values[index] = NULL;
    }
    fnc_subdomain_set_workspace(subdomain, NULL, NULL);
    starpu_data_unregister(subdomain->unit.handle);
    layout_free(&subdomain->layout);
    free(subdomain);
    decomposition->subdomains[index] = NULL;
}

static int emigrate(void *context, const parcel_route *route, fnc_slice *parcel) {
    fnc_decomposition *decomposition = context;
    work_unit *unit = &decomposition->subdomains[route->from_unit]->unit;
    unit_fetch(decomposition->runtime, unit);
    unit_pack(unit, parcel);
    TRY(unit_error(decomposition->runtime, unit, "subdomain"));
    subdomain_remove(decomposition, route->from_unit);
    return FNC_OK;
}

static int immigrate(void *context, const parcel_route *route, const void *parcel, size_t size) {
    fnc_decomposition *decomposition = context;
    TRY(subdomain_add(decomposition, route->to_unit));
    work_unit *unit = &decomposition->subdomains[route->to_unit]->unit;
    starpu_data_unpack(unit->handle, (void *)parcel, size);
    return unit_error(decomposition->runtime, unit, "subdomain");
}

/* A move is mostly the first touch of new memory. */
static double least_move_seconds(const fnc_decomposition *decomposition) {
    const double bytes_a_second = 300e6;
    double fields = 0;
    for (const fnc_solution *each = decomposition->solutions; each; each = each->next)
        fields += (double)each->fields;
    return fields * sizeof(double) * (double)decomposition->points / (double)decomposition->count /
           bytes_a_second;
}

int decomposition_rebalance(fnc_decomposition *decomposition) {
    fnc_runtime *runtime = decomposition->runtime;
    int64_t migrations = runtime->migrations;
    parcel_handlers migration = {emigrate, immigrate, decomposition};
    decomposition->roster.least_move_seconds = least_move_seconds(decomposition);
    int status = roster_rebalance(&decomposition->roster, INFINITY, &migration);
    if (runtime->migrations == migrations)
        return status;
    if (status == FNC_OK)
        status = overlap_plan_make(decomposition);
    error_save(&decomposition->broken, world_agree(&runtime->world, status));
    return error_raise(&decomposition->broken);
}

int64_t fnc_subdomain_index(const fnc_subdomain *subdomain) {
    return subdomain->unit.index;
}

int64_t fnc_subdomain_points(const fnc_subdomain *subdomain) {
    return subdomain->layout.points;
}

int64_t fnc_subdomain_iteration(const fnc_subdomain *subdomain) {
    return subdomain->decomposition->iteration;
}

const fnc_box *fnc_subdomain_box(const fnc_subdomain *subdomain) {
    return fnc_decomposition_grid(subdomain->decomposition) ? &subdomain->layout.box : NULL;
}

bool subdomain_has_field(const fnc_subdomain *subdomain, const fnc_solution *solution,
                         int64_t field) {
    return solution && solution->decomposition == subdomain->decomposition && field >= 0 &&
           field < solution->fields;
}

double *fnc_subdomain_field(fnc_subdomain *subdomain, const fnc_solution *solution, int64_t field) {
    bool is_here = !subdomain->unit.on_device && subdomain_has_field(subdomain, solution, field);
    return is_here ? field_of(solution, subdomain, field) : NULL;
}

void *fnc_subdomain_scratch(fnc_subdomain *subdomain, size_t size) {
    worker_scratch *scratch = &subdomain->decomposition->scratch[starpu_worker_get_id()];
    if (!scratch->memory || size > scratch->size) {
        free(scratch->memory);
        if (posix_memalign(&scratch->memory, FIELD_ALIGNMENT, size ? size : 1) != 0)
            scratch->memory = NULL;
        scratch->size = size;
    }
    return scratch->memory;
}

void *fnc_subdomain_workspace(const fnc_subdomain *subdomain) {
    return subdomain->workspace;
}

void fnc_subdomain_set_workspace(fnc_subdomain *subdomain, void *workspace,
                                 void (*destroy)(void *workspace)) {
    if (subdomain->workspace && subdomain->workspace != workspace && subdomain->destroy_workspace)
        subdomain->destroy_workspace(subdomain->workspace);
    subdomain->workspace = workspace;
    subdomain->destroy_workspace = destroy;
}
