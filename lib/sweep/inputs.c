#include "lib/sweep/inputs.h"

#include "lib/base/error.h"

#include <inttypes.h>
#include <string.h>

static int remember(fnc_inputs *inputs, int status) {
    if (inputs->status == FNC_OK)
        inputs->status = status;
    return status;
}

static int refuse_both_forms(fnc_inputs *inputs) {
    return remember(inputs, fail(FNC_ERROR_ARGUMENT, "give either inputs or a count, not both"));
}

int fnc_inputs_add(fnc_inputs *inputs, const void *data, size_t size) {
    if (inputs->count_only)
        return refuse_both_forms(inputs);
    if (!data && size > 0)
        return remember(inputs, fail(FNC_ERROR_ARGUMENT, "an input of %zu bytes is NULL", size));
    void *room = records_append(&inputs->listed, size, 0);
    if (!room)
        return remember(inputs, out_of_memory());
    if (size > 0)
        memcpy(room, data, size);
    inputs->count++;
    return FNC_OK;
}

int fnc_inputs_set_count(fnc_inputs *inputs, int64_t count) {
    if (inputs->listed.count > 0)
        return refuse_both_forms(inputs);
    if (count < 0)
        return remember(inputs, fail(FNC_ERROR_ARGUMENT, "a count of %" PRId64 " inputs", count));
    inputs->count = count;
    inputs->count_only = true;
    return FNC_OK;
}

uint64_t inputs_fingerprint(const fnc_inputs *inputs) {
    uint64_t hash = 0;
    for (int64_t index = 0; index < inputs->listed.count; index++) {
        size_t size;
        const void *input = records_get(&inputs->listed, index, &size);
        hash = fnc_fingerprint(input, size, hash);
    }
    return hash;
}
