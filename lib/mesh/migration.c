#include "lib/mesh/migration.h"

#include "lib/balance/round.h"
#include "lib/mesh/overlap.h"
#include "lib/mesh/subdomain.h"

#include <math.h>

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
        fields += solution_copies(each);
    return fields * sizeof(double) * (double)decomposition->held_points /
           (double)decomposition->count / bytes_a_second;
}

int decomposition_rebalance(fnc_decomposition *decomposition) {
    fnc_runtime *runtime = decomposition->runtime;
    int64_t migrations = runtime->usage.migrations;
    parcel_handlers migration = {emigrate, immigrate, decomposition};
    decomposition->roster.least_move_seconds = least_move_seconds(decomposition);
    int status = roster_rebalance(&decomposition->roster, INFINITY, &migration);
    if (runtime->usage.migrations == migrations)
        return status;
    if (status == FNC_OK)
        status = overlap_plan_make(decomposition);
    error_save(&decomposition->broken, world_agree(&runtime->world, status));
    return error_raise(&decomposition->broken);
}
