#include "lib/sweep/replay.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

int replay_open(replay *earlier, const checkpoint *store, collector *outputs) {
    earlier->saved = collector_take_all(outputs);
    outputs->finished = 0;
    file_reader file = store->earlier;
    fnc_slice *known = &earlier->fingerprints;
    for (stored_record record; store->path && format_find_record(&file, &record);) {
        if (record.type != RECORD_INPUT || record.size != WORD || record.index > file.size)
            continue;
        while (known->size <= record.index * WORD)
            TRY(fnc_slice_write(known, &(uint64_t){0}, WORD));
        memcpy(known->bytes + record.index * WORD, record.bytes, WORD);
    }
    return FNC_OK;
}

void replay_close(replay *earlier) {
    output_store_free(&earlier->saved);
    free(earlier->fingerprints.bytes);
}

static int give_saved(replay *earlier, collector *outputs, int64_t index) {
    output_run whole = *earlier->saved.runs, one = {.first = index};
    record_entry entry = records_entry(&whole.outputs, index - whole.first);
    void *room = records_append(&one.outputs, entry.size, (int)entry.status);
    if (!room)
        return out_of_memory();
    memcpy(room, whole.outputs.bytes + entry.offset, entry.size);
    if (index + 1 == whole.first + whole.outputs.count &&
        output_store_take(&earlier->saved, whole.first, &whole))
        records_free(&whole.outputs);
    return collector_add_saved(outputs, one);
}

int replay_input(replay *earlier, collector *outputs, int64_t index, const void *input, size_t size,
                 bool *was_saved) {
    const checkpoint *store = outputs->journal.store;
    *was_saved = earlier->saved.length > 0 && earlier->saved.runs->first <= index;
    if (!store)
        return FNC_OK;
    uint64_t fingerprint = fnc_fingerprint(input, size, 0);
    bool is_known = (size_t)index * WORD < earlier->fingerprints.size;
    uint64_t known = is_known ? format_word(earlier->fingerprints.bytes + index * WORD) : 0;
    if (is_known && known == fingerprint)
        return *was_saved ? give_saved(earlier, outputs, index) : FNC_OK;
    /* Even with no output, a call may have saved its state. */
    if (*was_saved || known != 0)
        return fail(FNC_ERROR_CHECKPOINT,
                    "%s holds a different problem: input %" PRId64 " has changed", store->path,
                    index);
    return collector_note_input(outputs, index, fingerprint);
}
