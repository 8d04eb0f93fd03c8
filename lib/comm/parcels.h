/* Moves byte strings along routes that every rank knows, in one transfer for each pair of ranks. */
#ifndef FNC_PARCELS_H
#define FNC_PARCELS_H

#include "lib/base/slice.h"
#include "lib/comm/world.h"

typedef struct parcel_route {
    int from_rank, to_rank; /* may be the same */
    int64_t from_unit, to_unit, amount;
} parcel_route;

typedef struct parcel_handlers {
    int (*pack)(void *context, const parcel_route *route, fnc_slice *parcel);
    int (*unpack)(void *context, const parcel_route *route, const void *parcel, size_t size);
    void *context;
} parcel_handlers;

/* All parcels are packed, and then all unpacked, in the order of the routes. Collective if any
 * route joins two ranks. An error may be this rank's alone. */
int parcels_exchange(const world *ranks, const parcel_route *routes, int64_t count,
                     const parcel_handlers *handlers);

/* Collective. Passes each of `count` units, in order, from its owner to rank 0 or back. Only a few
 * are in transit at a time. All ranks get the same status. */
int parcels_pass_units(const world *ranks, const int *owners, int64_t count, bool to_rank_0,
                       const parcel_handlers *handlers);

#endif
