#include "lib/checkpoint/snapshot.h"

#include "lib/base/guard.h"
#include "lib/runtime/stop.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

GUARDED_1(call_save, fnc_slice *)
GUARDED_2(call_load, const void *, size_t)

typedef struct passage {
    checkpoint *store;
    const snapshot *state;
    file_writer writer;
} passage;

int snapshot_request(const checkpoint *store) {
    return (checkpoint_is_due(store) ? REQUEST_SAVE : 0) |
           (stop_is_requested(store->runtime) ? REQUEST_STOP : 0);
}

static int move_units(const passage *job, const parcel_handlers *handlers, bool to_rank_0) {
    return parcels_pass_units(&job->store->runtime->world, job->state->owners, job->state->units,
                              to_rank_0, handlers);
}

static int put(passage *job, record_type type, uint64_t index, const void *bytes, size_t size) {
    return checkpoint_write_error(job->store,
                                  format_write_record(&job->writer, type, index, bytes, size));
}

static int put_words(passage *job, record_type type, const void *words, size_t size) {
    fnc_slice copy = {0};
    TRY(fnc_slice_write(&copy, words, size));
    format_swap_words(copy.bytes, size / sizeof(uint64_t));
    int status = put(job, type, 0, copy.bytes, size);
    free(copy.bytes);
    return status;
}

static int pack_unit(void *context, const parcel_route *route, fnc_slice *parcel) {
    const parcel_handlers *handlers = &((passage *)context)->state->handlers;
    return handlers->pack(handlers->context, route, parcel);
}

static int write_unit(void *context, const parcel_route *route, const void *parcel, size_t size) {
    return put(context, RECORD_UNIT, route->from_unit, parcel, size);
}

static int write_users_state(passage *job) {
    const fnc_checkpoint_options *options = &job->store->options;
    TRY(put(job, RECORD_BYTES, 0, options->state, options->state_size));
    fnc_slice slice = {0};
    error_clear();
    int result = options->save ? call_save(options->save, job->state->user, &slice) : 0;
    int status = slice.out_of_memory ? out_of_memory() : callback_error(result, "save", NULL, 0, 0);
    if (status == FNC_OK)
        status = put(job, RECORD_SAVED, 0, slice.bytes, slice.size);
    free(slice.bytes);
    return status;
}

static int write_opening(passage *job) {
    const snapshot *state = job->state;
    TRY(checkpoint_write_error(job->store, checkpoint_begin(job->store, &job->writer)));
    TRY(put_words(job, RECORD_STEPS, state->counters, sizeof state->counters));
    TRY(put_words(job, RECORD_HISTORY, state->history, state->history_size));
    return write_users_state(job);
}

static int write_ending(passage *job, int status) {
    if (status == FNC_OK)
        status = put(job, RECORD_END, 0, "", 0);
    int error =
        file_commit(job->store->folder, CHECKPOINT_FILE, &job->writer, status ? ECANCELED : 0);
    return status ? status : checkpoint_write_error(job->store, error);
}

int snapshot_save(checkpoint *store, const snapshot *state) {
    if (!store->path)
        return FNC_OK;
    const world *ranks = &store->runtime->world;
    double start = fnc_seconds();
    passage job = {store, state, {.file = -1}};
    int status = world_agree(ranks, ranks->rank == 0 ? write_opening(&job) : FNC_OK);
    if (status == FNC_OK)
        status = move_units(&job, &(parcel_handlers){pack_unit, write_unit, &job}, true);
    status = world_agree(ranks, ranks->rank == 0 ? write_ending(&job, status) : status);
    store->last_save = fnc_seconds();
    store->save_seconds = store->last_save - start;
    usage_note_saving(&store->runtime->usage, start);
    return status;
}

/* Takes the next record, which must be this one. */
static int expect(checkpoint *store, record_type type, uint64_t index, stored_record *record) {
    bool found = format_read_record(&store->earlier, record) && record->type == type &&
                 record->index == index;
    return found ? FNC_OK : checkpoint_damaged(store);
}

static int read_unit(void *context, const parcel_route *route, fnc_slice *parcel) {
    stored_record unit;
    TRY(expect(((passage *)context)->store, RECORD_UNIT, route->to_unit, &unit));
    return fnc_slice_write(parcel, unit.bytes, unit.size);
}

static int unpack_unit(void *context, const parcel_route *route, const void *parcel, size_t size) {
    const parcel_handlers *handlers = &((passage *)context)->state->handlers;
    return handlers->unpack(handlers->context, route, parcel, size);
}

static int read_opening(checkpoint *store, snapshot *state, stored_record *bytes,
                        stored_record *saved) {
    stored_record record;
    file_reader ahead = store->earlier;
    if (format_read_record(&ahead, &record) && record.type == RECORD_END)
        return FNC_OK;
    TRY(expect(store, RECORD_STEPS, 0, &record));
    if (record.size != sizeof state->counters)
        return checkpoint_damaged(store);
    for (int i = 0; i < SNAPSHOT_COUNTERS; i++)
        state->counters[i] = (int64_t)format_word(record.bytes + i * sizeof(int64_t));
    TRY(expect(store, RECORD_HISTORY, 0, &record));
    state->history = record.bytes;
    state->history_size = record.size;
    TRY(expect(store, RECORD_BYTES, 0, bytes));
    if (state->counters[0] <= 0 || state->counters[1] < 0)
        return checkpoint_damaged(store);
    if (bytes->size != (uint64_t)store->options.state_size)
        return fail(FNC_ERROR_CHECKPOINT, "%s holds a different problem: state_size was %zu",
                    store->path, (size_t)bytes->size);
    return expect(store, RECORD_SAVED, 0, saved);
}

static int load_users_state(checkpoint *store, void *user, stored_record bytes,
                            stored_record saved) {
    const world *ranks = &store->runtime->world;
    const fnc_checkpoint_options *options = &store->options;
    if (bytes.size > 0)
        memcpy(options->state, bytes.bytes, bytes.size);
    world_broadcast(ranks, options->state, options->state_size, 0);
    if (!options->load)
        return FNC_OK;
    world_broadcast(ranks, &saved.size, sizeof saved.size, 0);
    char *copy = malloc(saved.size + 1);
    int status = world_agree(ranks, copy ? FNC_OK : out_of_memory());
    if (status == FNC_OK) {
        if (saved.bytes)
            memcpy(copy, saved.bytes, saved.size);
        world_broadcast(ranks, copy, saved.size, 0);
        error_clear();
        status = world_agree(ranks, callback_error(call_load(options->load, user, copy, saved.size),
                                                   "load", NULL, 0, ranks->rank));
    }
    free(copy);
    return status;
}

int snapshot_load(checkpoint *store, snapshot *state) {
    const world *ranks = &store->runtime->world;
    memset(state->counters, 0, sizeof state->counters);
    if (!store->path)
        return FNC_OK;
    stored_record bytes = {0}, saved = {0}, end;
    TRY(world_agree(ranks, ranks->rank == 0 ? read_opening(store, state, &bytes, &saved) : FNC_OK));
    world_broadcast(ranks, state->counters, sizeof state->counters, 0);
    if (state->counters[0] == 0)
        return FNC_OK;
    TRY(load_users_state(store, state->user, bytes, saved));
    passage job = {store, state, {.file = -1}};
    TRY(move_units(&job, &(parcel_handlers){read_unit, unpack_unit, &job}, false));
    return world_agree(ranks, ranks->rank == 0 ? expect(store, RECORD_END, 0, &end) : FNC_OK);
}
