/* The state that a long call saves for itself: a file for each call, written by its own rank. On
 * a disk that is not shared a resumed call may not find it, and then starts again. */
#include "codelets/evaluate.h"
#include "lib/checkpoint/checkpoint.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef struct state_name {
    char text[32];
} state_name;

static state_name name_of(const fnc_call *call) {
    state_name name;
    snprintf(name.text, sizeof name.text, "call-%" PRId64, call->index);
    return name;
}

static const checkpoint *store_of(const fnc_call *call) {
    const checkpoint *store = call->batch->problem->checkpoint;
    return store->path ? store : NULL;
}

/* A call's time counts from its first question about saving. */
static void start_clock(fnc_call *call) {
    if (call->clocked_index == call->index + 1)
        return;
    call->clocked_index = call->index + 1;
    call->last_save = fnc_seconds();
    call->save_seconds = 0;
}

int fnc_call_save_is_due(fnc_call *call) {
    const checkpoint *store = store_of(call);
    if (!store)
        return 0;
    start_clock(call);
    return fnc_seconds() - call->last_save >=
           checkpoint_interval(&store->options, call->save_seconds);
}

int fnc_call_save_pays(fnc_call *call, size_t bytes) {
    const checkpoint *store = store_of(call);
    if (!store)
        return 0;
    start_clock(call);
    return checkpoint_save_pays(&store->options, call->last_save, call->save_seconds,
                                (double)bytes);
}

static int write_state(const checkpoint *store, int folder, const fnc_call *call, const void *state,
                       size_t size) {
    state_name name = name_of(call);
    uint64_t facts[] = {call->index, store->options.extent};
    format_swap_words(facts, 2);
    file_writer writer;
    int error = file_begin(folder, name.text, &writer);
    if (error == 0)
        error = format_write_record(&writer, RECORD_STEPS, store->run_id, facts, sizeof facts);
    if (error == 0)
        error = format_write_record(&writer, RECORD_CALL_STATE, 0, state, size);
    return file_commit(folder, name.text, &writer, error);
}

int fnc_call_save(fnc_call *call, const void *state, size_t size) {
    const checkpoint *store = store_of(call);
    if (!state && size > 0)
        return fail(FNC_ERROR_ARGUMENT, "a state of %zu bytes is NULL", size);
    if (!store)
        return FNC_OK;
    double start = fnc_seconds();
    int folder, error = folder_open(store->path, &folder);
    if (error == 0) {
        error = write_state(store, folder, call, state, size);
        close(folder);
    }
    call->clocked_index = call->index + 1;
    call->last_save = fnc_seconds();
    call->save_seconds = call->last_save - start;
    usage_note_saving(&store->runtime->usage, start);
    if (error != 0)
        call->batch->save_error = error;
    return checkpoint_write_error(store, error);
}

/* A state from another run, from further on than is now wanted, or with damage is no state. */
static bool find_state(const checkpoint *store, const fnc_call *call, file_reader *file,
                       stored_record *state) {
    stored_record facts;
    return format_read_header(file, "") == FNC_OK && format_read_record(file, &facts) &&
           facts.type == RECORD_STEPS && facts.index == store->run_id &&
           facts.size == 2 * sizeof(uint64_t) &&
           format_word(facts.bytes) == (uint64_t)call->index &&
           format_word(facts.bytes + sizeof(uint64_t)) <= (uint64_t)store->options.extent &&
           format_read_record(file, state) && state->type == RECORD_CALL_STATE;
}

size_t fnc_call_load(fnc_call *call, void *state, size_t room) {
    const checkpoint *store = store_of(call);
    int folder;
    if (!store || folder_open(store->path, &folder) != 0)
        return 0;
    state_name name = name_of(call);
    file_reader file;
    stored_record saved;
    size_t size = 0;
    if (file_map(folder, name.text, &file) == 0 && find_state(store, call, &file, &saved))
        size = saved.size;
    if (size > 0 && size <= room)
        memcpy(state, saved.bytes, size);
    file_unmap(&file);
    close(folder);
    error_clear();
    return size;
}
