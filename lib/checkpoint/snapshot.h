/* The whole state of a stepping pattern, in one file that is replaced at once.
 *
 * Units pass through rank 0 a few at a time, so no disk need be shared, and any number of ranks
 * can read what any other wrote. */
#ifndef FNC_SNAPSHOT_H
#define FNC_SNAPSHOT_H

#include "lib/checkpoint/checkpoint.h"
#include "lib/comm/parcels.h"

/* Requests that travel with a roster's exchange: save, save and stop, or end the run. */
enum { REQUEST_SAVE = 1, REQUEST_STOP = 2, REQUEST_END = 4 };

enum { SNAPSHOT_COUNTERS = 2 };

typedef struct snapshot {
    int64_t counters[SNAPSHOT_COUNTERS]; /* the steps done, then the pattern's own */
    void *user;                          /* for the options' save and load */
    int64_t units;
    const int *owners; /* the rank of each */
    /* `pack` copies a unit of this rank, and `unpack` restores one. */
    parcel_handlers handlers;
    /* Rank 0 only: 8-byte words. After loading they last until the checkpoint is closed. */
    const void *history;
    size_t history_size;
} snapshot;

/* What this rank would ask for now. */
int snapshot_request(const checkpoint *store);

/* Collective. */
int snapshot_save(checkpoint *store, const snapshot *state);

/* Collective. Leaves everything as it is, with 0 steps, if nothing has been saved. */
int snapshot_load(checkpoint *store, snapshot *state);

#endif
