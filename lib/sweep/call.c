/* What func can ask of its call. */
#include "lib/base/error.h"
#include "lib/process/children.h"
#include "lib/random/streams.h"
#include "lib/sweep/inputs.h"

#include <string.h>

int64_t fnc_call_index(const fnc_call *call) {
    return call->index;
}

int64_t fnc_call_slot(const fnc_call *call) {
    return call->batch->problem->first_slot + call->batch->slot;
}

const void *fnc_call_input(const fnc_call *call, size_t *size) {
    if (call->batch->problem->submitted)
        return input_table_get(call->batch->problem->submitted, call->index, size);
    return inputs_get(&call->batch->problem->inputs, call->index, size);
}

fnc_random *fnc_call_random(fnc_call *call) {
    if (!call->random_started)
        stream_init(&call->random, STREAM_EVALUATION, call->batch->problem->seed, call->index, 0);
    call->random_started = true;
    return &call->random;
}

static inline void *output_room(fnc_call *call, size_t size) {
    evaluation_batch *batch = call->batch;
    int64_t earlier_calls = call->index - batch->first;
    if (batch->outputs.count > earlier_calls)
        records_truncate(&batch->outputs, earlier_calls);
    void *room = records_append(&batch->outputs, size, 0);
    batch->out_of_memory = !room;
    return room;
}

void *fnc_call_output(fnc_call *call, size_t size) {
    void *room = output_room(call, size);
    return room ? memset(room, 0, size) : NULL;
}

int fnc_call_set_output(fnc_call *call, const void *data, size_t size) {
    if (!data && size > 0)
        return fail(FNC_ERROR_ARGUMENT, "an output of %zu bytes is NULL", size);
    /* func may shorten the room it was given by passing it back, and the room may move. */
    const records *outputs = &call->batch->outputs;
    size_t offset = (uintptr_t)data - (uintptr_t)outputs->bytes;
    bool in_place = offset < outputs->used;
    void *room = output_room(call, size);
    if (!room)
        return out_of_memory();
    const void *source = in_place ? outputs->bytes + offset : data;
    /* One number is the commonest output, and at a known size the copy is a single move. */
    if (size == sizeof(double))
        memmove(room, source, sizeof(double));
    else if (size > 0)
        memmove(room, source, size);
    return FNC_OK;
}

int fnc_call_progress(fnc_call *call, double fraction) {
    fraction = fraction > 1 ? 1 : fraction > 0 ? fraction : 0;
    if (call->batch->problem->note_progress(call->batch, fraction))
        return fail(FNC_ERROR_CALLBACK, "the sweep is ending");
    return FNC_OK;
}

int fnc_call_kill_children(fnc_call *call) {
    if (!call->batch->problem->in_helper)
        return fail(FNC_ERROR_ARGUMENT, "only an isolated call has children of its own");
    children_kill(NULL, 0);
    return FNC_OK;
}
