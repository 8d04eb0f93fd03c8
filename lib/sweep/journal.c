#include "lib/sweep/journal.h"

#include "lib/base/signals.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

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

enum { LARGE_OUTPUT = 1 << 16 };

/* A copy of one large output, such as a chain's draws, would raise the run's peak memory. */
static int append_in_place(journal *log, const output_run *run) {
    record_entry entry = records_entry(&run->outputs, 0);
    char head[WORD + ITEM_HEADER], padding[WORD] = {0};
    put_word(put_word(put_word(head, log->store->options.extent), entry.size), entry.status);
    const struct iovec parts[] = {{head, sizeof head},
                                  {run->outputs.bytes + entry.offset, entry.size},
                                  {padding, records_stride(entry.size) - entry.size}};
    int error = format_write_parts(&log->writer, RECORD_OUTPUTS, run->first, parts,
                                   sizeof parts / sizeof *parts);
    log->unsynced = true;
    return checkpoint_write_error(log->store, error);
}

static int append_copy(journal *log, const output_run *run) {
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

int journal_append(journal *log, const output_run *run) {
    if (!log->store)
        return FNC_OK;
    TRY(checkpoint_write_error(log->store, log->sync_error));
    double start = fnc_seconds();
    bool is_large = run->outputs.count == 1 && run->outputs.used >= LARGE_OUTPUT;
    int status = (is_large ? append_in_place : append_copy)(log, run);
    usage_note_saving(&log->store->runtime->usage, start);
    return status;
}

int journal_append_input(journal *log, int64_t index, uint64_t fingerprint) {
    char word[WORD];
    put_word(word, fingerprint);
    return checkpoint_write_error(
        log->store, format_write_record(&log->writer, RECORD_INPUT, index, word, WORD));
}

int journal_close(journal *log) {
    if (!log->store)
        return FNC_OK;
    double start = fnc_seconds();
    pthread_mutex_unlock(&log->until_closed);
    pthread_join(log->syncer, NULL);
    pthread_mutex_destroy(&log->until_closed);
    int error = log->unsynced && fdatasync(log->writer.file) != 0 ? errno : log->sync_error;
    close(log->writer.file);
    free(log->buffer);
    usage_note_saving(&log->store->runtime->usage, start);
    return checkpoint_write_error(log->store, error);
}
