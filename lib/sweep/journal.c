#include "lib/sweep/journal.h"

#include "codelets/unit_interface.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* A record is the extent, then for each output its size, its status and its padded bytes. */
enum { WORD = 8, ITEM_HEADER = 2 * WORD };

static void *sync_now_and_then(void *argument) {
    journal *log = argument;
    for (;;) {
        struct timespec deadline;
        clock_gettime(CLOCK_REALTIME, &deadline);
        deadline.tv_sec++;
        if (pthread_mutex_timedlock(&log->until_closed, &deadline) == 0)
            break;
        if (atomic_exchange(&log->unsynced, false) && fdatasync(log->writer.file) != 0)
            log->sync_error = errno;
    }
    pthread_mutex_unlock(&log->until_closed);
    return NULL;
}

int journal_open(journal *log, const checkpoint *store) {
    int file = openat(store->folder, CHECKPOINT_FILE, O_WRONLY | O_CLOEXEC);
    if (file < 0)
        return checkpoint_write_error(store, errno);
    *log = (journal){.store = store, .writer = {file, store->earlier.size}};
    pthread_mutex_init(&log->until_closed, NULL);
    pthread_mutex_lock(&log->until_closed);
    int status = thread_start(&log->syncer, sync_now_and_then, log);
    if (status != FNC_OK) {
        pthread_mutex_unlock(&log->until_closed);
        close(file);
        log->store = NULL;
    }
    return status;
}

static char *put_word(char *place, uint64_t word) {
    memcpy(place, &(uint64_t){htole64(word)}, WORD);
    return place + WORD;
}

int journal_append(journal *log, const output_run *run) {
    if (!log->store)
        return FNC_OK;
    TRY(checkpoint_write_error(log->store, log->sync_error));
    const records *outputs = &run->outputs;
    size_t most = WORD + outputs->count * ITEM_HEADER + outputs->used;
    if (!log->buffer || most > log->buffer_size) {
        free(log->buffer);
        log->buffer_size = most;
        if (!(log->buffer = malloc(most)))
            return out_of_memory();
    }
    char *end = put_word(log->buffer, log->store->options.extent);
    for (int64_t i = 0; i < outputs->count; i++) {
        record_entry entry = records_entry(outputs, i);
        end = put_word(put_word(end, entry.size), entry.status);
        memcpy(end, outputs->bytes + entry.offset, entry.size);
        memset(end + entry.size, 0, records_stride(entry.size) - entry.size);
        end += records_stride(entry.size);
    }
    int error = format_write_record(&log->writer, RECORD_OUTPUTS, run->first, log->buffer,
                                    end - log->buffer);
    log->unsynced = true;
    return checkpoint_write_error(log->store, error);
}

int journal_close(journal *log) {
    if (!log->store)
        return FNC_OK;
    pthread_mutex_unlock(&log->until_closed);
    pthread_join(log->syncer, NULL);
    pthread_mutex_destroy(&log->until_closed);
    int error = log->unsynced && fdatasync(log->writer.file) != 0 ? errno : log->sync_error;
    close(log->writer.file);
    free(log->buffer);
    return checkpoint_write_error(log->store, error);
}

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
