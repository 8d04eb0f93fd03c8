/* Which rank holds each block or subdomain, the one exchange in which all ranks learn how each
 * of them fared, and the migration that follows from it. */
#ifndef FNC_ROSTER_H
#define FNC_ROSTER_H

#include "lib/balance/plan.h"
#include "lib/comm/parcels.h"
#include "lib/runtime/runtime.h"

/* A unit's row starts with these. The pattern's own values follow. */
enum { ROW_SECONDS, ROW_WEIGHT, ROW_VALUES };

typedef enum balance_mode { BALANCE_MEASURED, BALANCE_OFF, BALANCE_SHUFFLE } balance_mode;

/* A decision to move units rests on at least this much work, and must gain this share of it. */
typedef struct balance_policy {
    double shortest_window, least_gain;
    /* Moves only once the time already lost would have paid for it, in place of trusting
     * that the ranks stay uneven. */
    bool waits_for_loss;
} balance_policy;

typedef struct roster {
    fnc_runtime *runtime;
    int64_t count;
    int *owner;
    int64_t *units_on; /* by rank */

    int64_t most_values, width;
    double *rows;    /* every rank's, as gathered */
    int64_t *ends;   /* of each rank's part of the rows */
    int64_t *starts; /* of each unit's row */

    balance_mode mode;
    balance_policy policy;
    /* Times and weights summed since the last decision, and remembered from before it. */
    double *seconds, *weight;
    double window_seconds, own_move_seconds, move_seconds;
    double least_move_seconds; /* for the pattern to set, if it knows its units' size */
    int64_t window_rounds, shuffles;
    double remembered_rounds;
    rank_load *loads;
    int *new_owner;
    parcel_route *routes; /* room for one a unit */
} roster;

/* Collective. Deals out runs of units in proportion to the workers that will take them. */
int roster_create(roster *list, fnc_runtime *runtime, int64_t count, bool thread_safe,
                  balance_policy policy);
void roster_destroy(roster *list);

static inline bool roster_is_mine(const roster *list, int64_t unit) {
    return list->owner[unit] == list->runtime->world.rank;
}

/* Collective. Gives rows this many values, from now on. */
int roster_set_width(roster *list, int64_t values);

/* To fill before roster_exchange for our own units, and to read after it for all. */
static inline double *roster_row(const roster *list, int64_t unit) {
    return list->rows + list->starts[unit];
}

/* Collective: a single exchange, unless some rank's `status` is an error, which all then get.
 * Sets *request to the bits that are set in it on any rank. */
int roster_exchange(roster *list, int status, int *request);

/* Collective, after an exchange, though ranks talk only if units move. The pack handler removes a
 * unit from this rank and unpack adds one. Rows are lost. An error may be this rank's alone. */
int roster_rebalance(roster *list, double rounds_left, const parcel_handlers *handlers);

#endif
