/* fnc_gather: a field's owned points, brought to rank 0. */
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

static int check_arguments(const gathering *job) {
    fnc_decomposition *decomposition = job->solution->decomposition;
    if (job->field < 0 || job->field >= job->solution->fields)
        return fail(FNC_ERROR_ARGUMENT, "the solution has no such field");
    if (decomposition->lacks_global_indices)
        return fail(FNC_ERROR_ARGUMENT, "fnc_gather needs the global index of every point");
    if (decomposition->runtime->world.rank == 0 && !job->values)
        return fail(FNC_ERROR_ARGUMENT, "fnc_gather needs room for the values on rank 0");
    return decomposition_fetch(decomposition);
}

int fnc_gather(fnc_solution *solution, int64_t field, double *values) {
    TRY(solution_check(solution, __func__));
    fnc_decomposition *decomposition = solution->decomposition;
    const world *ranks = &decomposition->runtime->world;
    gathering job = {solution, field, values};
    TRY(decomposition_meet(decomposition, solution->serial, __func__, check_arguments(&job), field,
                           "fields to gather"));
    return parcels_pass_units(ranks, decomposition->roster.owner, decomposition->count, true,
                              &(parcel_handlers){pack, unpack, &job});
}
