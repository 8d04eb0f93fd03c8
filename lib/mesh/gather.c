/* fnc_gather and fnc_scatter: a field, to and from one array on rank 0. */
#include "lib/mesh/grid.h"
#include "lib/mesh/mesh.h"

#include <stdlib.h>
#include <string.h>

typedef struct gathering {
    const fnc_solution *solution;
    int64_t field;
    double *values;
} gathering;

/* A parcel is the number of runs, the runs in the whole mesh, and then their values. */
static int pack(void *context, const parcel_route *route, fnc_slice *parcel) {
    const gathering *job = context;
    const fnc_subdomain *subdomain = job->solution->decomposition->subdomains[route->from_unit];
    const run_list *global = &subdomain->layout.owned_globally, *owned = &subdomain->layout.owned;
    TRY(fnc_slice_write(parcel, &global->length, sizeof global->length));
    TRY(fnc_slice_write(parcel, global->runs, global->length * sizeof *global->runs));
    const double *values = field_of(job->solution, subdomain, job->field);
    for (int64_t i = 0; i < owned->length; i++)
        TRY(fnc_slice_write(parcel, values + owned->runs[i].first,
                            owned->runs[i].count * sizeof *values));
    return FNC_OK;
}

static int unpack(void *context, const parcel_route *route, const void *parcel, size_t size) {
    (void)route, (void)size;
    const gathering *job = context;
    const int64_t *length = parcel;
    const point_run *runs = (const point_run *)(length + 1);
    const double *values = (const double *)(runs + *length);
    for (int64_t i = 0; i < *length; values += runs[i++].count)
        memcpy(job->values + runs[i].first, values, runs[i].count * sizeof *values);
    return FNC_OK;
}

static int pack_held_points(void *context, const parcel_route *route, fnc_slice *parcel) {
    const gathering *job = context;
    const fnc_decomposition *decomposition = job->solution->decomposition;
    fnc_layout layout;
    int status = decomposition_describe(decomposition, route->to_unit, &layout);
    for (int64_t point = 0; status == FNC_OK && point < layout.points; point++) {
        int64_t global = layout.global ? layout.global[point]
                                       : grid_index(&decomposition->grid, &layout.box, point);
        status = fnc_slice_write(parcel, job->values + global, sizeof(double));
    }
    layout_free(&layout);
    return status;
}

static int unpack_held_points(void *context, const parcel_route *route, const void *parcel,
                              size_t size) {
    const gathering *job = context;
    const fnc_subdomain *subdomain = job->solution->decomposition->subdomains[route->to_unit];
    if (size != subdomain->layout.points * sizeof(double))
        return fail(FNC_ERROR_ARGUMENT, "describe gives different sizes on different ranks");
    memcpy(field_of(job->solution, subdomain, job->field), parcel, size);
    return FNC_OK;
}

static int check_arguments(const gathering *job, const char *function) {
    fnc_decomposition *decomposition = job->solution->decomposition;
    if (job->field < 0 || job->field >= job->solution->fields)
        return fail(FNC_ERROR_ARGUMENT, "the solution has no such field");
    if (decomposition->lacks_global_indices)
        return fail(FNC_ERROR_ARGUMENT, "%s needs the global index of every point", function);
    if (decomposition->runtime->world.rank == 0 && !job->values)
        return fail(FNC_ERROR_ARGUMENT, "%s needs room for the values on rank 0", function);
    return decomposition_fetch(decomposition);
}

static int pass(const char *function, bool to_rank_0, const parcel_handlers *handlers) {
    const gathering *job = handlers->context;
    TRY(solution_check(job->solution, function));
    fnc_decomposition *decomposition = job->solution->decomposition;
    TRY(decomposition_meet(decomposition, job->solution->serial, function,
                           check_arguments(job, function), job->field,
                           to_rank_0 ? "fields to gather" : "fields to scatter"));
    return parcels_pass_units(&decomposition->runtime->world, decomposition->roster.owner,
                              decomposition->count, to_rank_0, handlers);
}

int fnc_gather(fnc_solution *solution, int64_t field, double *values) {
    gathering job = {solution, field, values};
    return pass(__func__, true, &(parcel_handlers){pack, unpack, &job});
}

int fnc_scatter(fnc_solution *solution, int64_t field, const double *values) {
    gathering job = {solution, field, (double *)values};
    return pass(__func__, false, &(parcel_handlers){pack_held_points, unpack_held_points, &job});
}
