#include "lib/sweep/journal_reader.h"

#include "lib/base/error.h"
#include "lib/base/slice.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static int add_piece(fnc_slice *pieces, output_run piece) {
    return piece.outputs.count > 0 ? fnc_slice_write(pieces, &piece, sizeof piece) : FNC_OK;
}

/* Cuts a record into runs of successes and single failures. Only a failure is ever made again, so
 * a later piece then replaces an earlier one whole. */
static int cut_record(stored_record record, journal_query query, fnc_slice *pieces) {
    output_run piece = {.first = (int64_t)record.index, .journaled = record.bytes + WORD};
    int64_t index = piece.first;
    for (size_t place = WORD; record.size - place >= ITEM_HEADER && index < query.inputs;) {
        const char *item = record.bytes + place;
        uint64_t size = format_word(item), room = record.size - place - ITEM_HEADER;
        bool failed = format_word(item + WORD) != 0;
        if (size > room || records_stride(size) > room ||
            (failed && (size == 0 || item[ITEM_HEADER + size - 1] != '\0')))
            break;
        place += ITEM_HEADER + records_stride(size);
        piece.outputs.count += !failed;
        if (failed) {
            TRY(add_piece(pieces, piece));
            TRY(add_piece(pieces, (output_run){index, {.count = query.wants_failures}, item}));
            piece = (output_run){.first = index + 1, .journaled = record.bytes + place};
        }
        index++;
    }
    return add_piece(pieces, piece);
}

static int list_pieces(file_reader file, journal_query query, fnc_slice *pieces) {
    for (stored_record record; format_find_record(&file, &record);) {
        if (record.type != RECORD_OUTPUTS || record.size < WORD ||
            record.index >= (uint64_t)query.inputs)
            continue;
        int64_t extent = (int64_t)format_word(record.bytes);
        if (extent > query.extent)
            return fail(FNC_ERROR_CHECKPOINT,
                        "the checkpoint has reached %" PRId64 ", which is more than the %" PRId64
                        " now asked for",
                        extent, query.extent);
        if (extent == query.extent)
            TRY(cut_record(record, query, pieces));
    }
    return FNC_OK;
}

static int by_index_then_newest(const void *first, const void *second) {
    const output_run *a = first, *b = second;
    if (a->first != b->first)
        return a->first < b->first ? -1 : 1;
    return (a->journaled < b->journaled) - (a->journaled > b->journaled);
}

static int sort_out(output_run *pieces, size_t count, int64_t inputs, output_store *found,
                    range_set *missing) {
    if (count > 0)
        qsort(pieces, count, sizeof *pieces, by_index_then_newest);
    int64_t next = 0;
    for (size_t i = 0; i < count; i++) {
        if (pieces[i].first < next)
            continue;
        TRY(range_set_add(missing, (index_range){next, pieces[i].first - next}));
        TRY(output_store_add(found, pieces[i]));
        next = pieces[i].first + pieces[i].outputs.count;
    }
    return range_set_add(missing, (index_range){next, inputs - next});
}

int journal_read(file_reader file, journal_query query, output_store *found, range_set *missing) {
    fnc_slice pieces = {0};
    int status = list_pieces(file, query, &pieces);
    if (status == FNC_OK)
        status = sort_out((output_run *)pieces.bytes, pieces.size / sizeof(output_run),
                          query.inputs, found, missing);
    free(pieces.bytes);
    return status;
}

int journal_fetch(output_run *run) {
    const char *item = run->journaled;
    if (!item)
        return FNC_OK;
    int64_t count = run->outputs.count;
    *run = (output_run){.first = run->first};
    for (int64_t i = 0; i < count; i++) {
        size_t size = format_word(item);
        void *room = records_append(&run->outputs, size, (int)format_word(item + WORD));
        if (!room)
            return out_of_memory();
        memcpy(room, item + ITEM_HEADER, size);
        item += ITEM_HEADER + records_stride(size);
    }
    records_trim(&run->outputs);
    return FNC_OK;
}
