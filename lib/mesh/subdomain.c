#include "lib/mesh/subdomain.h"

#include "lib/balance/round.h"
#include "lib/base/guard.h"
#include "lib/mesh/graph.h"

#include <stdlib.h>
#include <string.h>

GUARDED_1(call_guarded, fnc_subdomain *)

static size_t values_size(const fnc_solution *solution, const fnc_subdomain *subdomain) {
    /* The previous iterate is dead whenever subdomains move. */
    return solution->role == ROLE_PREVIOUS ? 0
                                           : values_length(solution, subdomain) * sizeof(double);
}

/* The layout does not travel: the new rank describes the subdomain for itself. */
static int pack_values(work_unit *unit, fnc_slice *slice) {
    const fnc_subdomain *subdomain = (fnc_subdomain *)unit;
    fnc_slice_write(slice, subdomain->notes, sizeof subdomain->notes);
    for (fnc_solution *each = subdomain->decomposition->solutions; each; each = each->next) {
        const fnc_slice *coarse = &each->coarse_parts[unit->index];
        fnc_slice_write(slice, each->values[unit->index], values_size(each, subdomain));
        fnc_slice_write(slice, &coarse->size, sizeof coarse->size);
        fnc_slice_write(slice, coarse->bytes, coarse->size);
    }
    return slice->out_of_memory
               ? unit_fault(unit, FNC_ERROR_MEMORY, "no memory to move a subdomain")
               : FNC_OK;
}

static int unpack_values(work_unit *unit, const void *bytes, size_t size) {
    fnc_subdomain *subdomain = (fnc_subdomain *)unit;
    slice_reader rest = {bytes, size};
    slice_read(&rest, subdomain->notes, sizeof subdomain->notes);
    for (fnc_solution *each = subdomain->decomposition->solutions; each; each = each->next) {
        size_t coarse_size = 0;
        slice_read(&rest, each->values[unit->index], values_size(each, subdomain));
        slice_read(&rest, &coarse_size, sizeof coarse_size);
        const void *coarse = slice_skip(&rest, coarse_size);
        if (coarse && fnc_slice_write(&each->coarse_parts[unit->index], coarse, coarse_size))
            return unit_fault(unit, FNC_ERROR_MEMORY, "no memory to move a subdomain");
    }
    return rest.next && rest.left == 0
               ? FNC_OK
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
    return ((fnc_subdomain *)unit)->decomposition->device_support->copy(unit, copy, to_device);
}

static const unit_packing subdomain_packing = {pack_values, unpack_values, subdomain_size,
                                               copy_values};

void subdomain_set_registered(fnc_subdomain *subdomain, bool registered) {
    if (subdomain->unit.handle)
        starpu_data_unregister(subdomain->unit.handle);
    subdomain->unit.handle = NULL;
    if (registered)
        unit_register(&subdomain->unit, &subdomain_packing);
}

int subdomain_add_values(const fnc_subdomain *subdomain, fnc_solution *solution) {
    void *values = NULL;
    if (solution->fields > INT64_MAX / FIELD_ALIGNMENT / subdomain->field_stride ||
        posix_memalign(&values, FIELD_ALIGNMENT,
                       values_length(solution, subdomain) * sizeof(double)) != 0)
        return fail(FNC_ERROR_MEMORY, "no memory for the fields of a subdomain");
    solution->values[subdomain->unit.index] = values;
    return FNC_OK;
}

int subdomain_add(fnc_decomposition *decomposition, int64_t index) {
    enum { DOUBLES_IN_A_LINE = FIELD_ALIGNMENT / sizeof(double) };
    fnc_subdomain *subdomain = decomposition->subdomains[index] = calloc(1, sizeof *subdomain);
    if (!subdomain)
        return out_of_memory();
    subdomain->decomposition = decomposition;
    subdomain->unit.index = index;
    subdomain_set_registered(subdomain, true);
    TRY(decomposition_describe(decomposition, index, &subdomain->layout));
    subdomain->field_stride =
        (subdomain->layout.points + DOUBLES_IN_A_LINE - 1) / DOUBLES_IN_A_LINE * DOUBLES_IN_A_LINE;
    for (fnc_solution *each = decomposition->solutions; each; each = each->next)
        TRY(subdomain_add_values(subdomain, each));
    return FNC_OK;
}

void subdomain_remove(fnc_decomposition *decomposition, int64_t index) {
    fnc_subdomain *subdomain = decomposition->subdomains[index];
    unit_fetch(decomposition->runtime, &subdomain->unit);
    for (fnc_solution *each = decomposition->solutions; each; each = each->next) {
        free(each->values[index]);
        each->values[index] = NULL;
        slice_free(&each->coarse_parts[index]);
    }
    fnc_subdomain_set_workspace(subdomain, NULL, NULL);
    subdomain_set_registered(subdomain, false);
    layout_free(&subdomain->layout);
    free(subdomain);
    decomposition->subdomains[index] = NULL;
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
    return subdomain->decomposition->grid.size ? &subdomain->layout.box : NULL;
}

const int64_t *fnc_subdomain_global_indices(const fnc_subdomain *subdomain) {
    return subdomain->layout.global;
}

int64_t fnc_subdomain_owned_points(const fnc_subdomain *subdomain) {
    return subdomain->layout.owned.points;
}

int64_t fnc_subdomain_inner_points(const fnc_subdomain *subdomain) {
    return subdomain->layout.inner;
}

int64_t fnc_subdomain_local_index(const fnc_subdomain *subdomain, int64_t global) {
    return subdomain->decomposition->graph ? graph_find_point(&subdomain->layout, global) : -1;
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

double *fnc_subdomain_notes(fnc_subdomain *subdomain) {
    return subdomain->notes;
}

static int destroy_workspace(void *unused, fnc_subdomain *subdomain) {
    (void)unused;
    subdomain->destroy_workspace(subdomain->workspace);
    return FNC_OK;
}

void *fnc_subdomain_workspace(const fnc_subdomain *subdomain) {
    return subdomain->workspace;
}

void fnc_subdomain_set_workspace(fnc_subdomain *subdomain, void *workspace,
                                 void (*destroy)(void *workspace)) {
    if (subdomain->workspace && subdomain->workspace != workspace && subdomain->destroy_workspace)
        call_guarded(destroy_workspace, NULL, subdomain);
    subdomain->workspace = workspace;
    subdomain->destroy_workspace = destroy;
}
