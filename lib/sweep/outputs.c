#include "lib/sweep/outputs.h"

#include "lib/base/error.h"
#include "lib/sweep/inputs.h"

#include <stdlib.h>
#include <string.h>

static size_t packed_size(const output_run *run) {
    return sizeof run->first + records_packed_size(&run->outputs);
}

static void reclaim_taken(output_store *store) {
    if (store->taken == 0)
        return;
    store->runs =
        memmove(store->runs - store->taken, store->runs, store->length * sizeof *store->runs);
    store->capacity += store->taken;
    store->taken = 0;
}

int output_store_add(output_store *store, output_run run) {
    bool is_full = store->length == store->capacity;
    if (is_full)
        reclaim_taken(store);
    if (is_full && 2 * store->length >= store->capacity) {
        output_run *runs = realloc(store->runs, (2 * store->capacity + 8) * sizeof *runs);
        if (!runs) {
            records_free(&run.outputs);
            return out_of_memory();
        }
        store->runs = runs;
        store->capacity = 2 * store->capacity + 8;
    }
    size_t place = store->length++;
    for (; place > 0 && store->runs[place - 1].first > run.first; place--)
        store->runs[place] = store->runs[place - 1];
    store->runs[place] = run;
    store->count += run.outputs.count;
    store->packed_size += packed_size(&run);
    return FNC_OK;
}

bool output_store_take(output_store *store, int64_t first, output_run *run) {
    if (store->length == 0 || store->runs[0].first != first)
        return false;
    *run = *store->runs++;
    store->length--;
    store->capacity--;
    store->taken++;
    store->count -= run->outputs.count;
    store->packed_size -= packed_size(run);
    return true;
}

void output_store_pack(const output_store *store, char *packed) {
    for (size_t i = 0; i < store->length; i++) {
        const output_run *run = &store->runs[i];
        memcpy(packed, &run->first, sizeof run->first);
        packed = records_pack(&run->outputs, packed + sizeof run->first);
    }
}

const char *output_run_unpack(output_run *run, const char *packed) {
    run->journaled = NULL;
    memcpy(&run->first, packed, sizeof run->first);
    return records_unpack(&run->outputs, packed + sizeof run->first);
}

void output_store_free(output_store *store) {
    for (size_t i = 0; i < store->length; i++)
        records_free(&store->runs[i].outputs);
    reclaim_taken(store);
    free(store->runs);
    *store = (output_store){0};
}

static bool holds(const fnc_outputs *outputs, int64_t index) {
    return index >= outputs->first && index - outputs->first < outputs->count;
}

static const output_run *run_with(const fnc_outputs *outputs, int64_t index) {
    const output_run *run =
        outputs->runs + atomic_load_explicit(outputs->last_run, memory_order_relaxed);
    if (index >= run->first && index - run->first < run->outputs.count)
        return run;
    run = outputs->runs;
    for (size_t length = outputs->length; length > 1; length -= length / 2)
        if (run[length / 2].first <= index)
            run += length / 2;
    atomic_store_explicit(outputs->last_run, run - outputs->runs, memory_order_relaxed);
    return run;
}

/* The status of an output, with its bytes, which are the reason if it failed. */
static inline int look_up(const fnc_outputs *outputs, int64_t index, const void **data,
                          size_t *size) {
    *data = NULL;
    if (!holds(outputs, index))
        return FNC_ERROR_ARGUMENT;
    const output_run *run = run_with(outputs, index);
    *data = records_get(&run->outputs, index - run->first, size);
    return (int)records_entry(&run->outputs, index - run->first).status;
}

int64_t fnc_outputs_first(const fnc_outputs *outputs) {
    return outputs->first;
}

int64_t fnc_outputs_count(const fnc_outputs *outputs) {
    return outputs->count;
}

const void *fnc_outputs_get(const fnc_outputs *outputs, int64_t index, size_t *size) {
    const void *data;
    if (look_up(outputs, index, &data, size) == 0)
        return data;
    if (size)
        *size = 0;
    return NULL;
}

const void *fnc_outputs_input(const fnc_outputs *outputs, int64_t index, size_t *size) {
    return inputs_get(outputs->inputs, holds(outputs, index) ? index : -1, size);
}

int fnc_outputs_status(const fnc_outputs *outputs, int64_t index) {
    const void *data;
    return look_up(outputs, index, &data, NULL);
}

const char *fnc_outputs_message(const fnc_outputs *outputs, int64_t index) {
    const void *data;
    return look_up(outputs, index, &data, NULL) != 0 && data ? data : "";
}
