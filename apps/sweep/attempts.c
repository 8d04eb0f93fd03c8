#include "attempts.h"

#include "apps/common/csv_writer.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

int attempts_record(ledger *book, int64_t index, const receipt *reply, const char *host,
                    const outcome *ending) {
    char text[HOST_NAME_MAX + 256], place[HOST_NAME_MAX + 128] = "\n\n\n", started[32],
                                                          seconds[32] = "";
    if (reply) {
        time_t whole = (time_t)reply->started;
        strftime(started, sizeof started, "%Y-%m-%dT%H:%M:%S", gmtime_r(&whole, &(struct tm){0}));
        snprintf(place, sizeof place, "%.64s\n%" PRId64 "\n%" PRId64 "\n%s.%03dZ", host,
                 reply->rank, reply->slot, started, (int)(1000 * (reply->started - (double)whole)));
    }
    if (!isnan(ending->seconds))
        snprintf(seconds, sizeof seconds, "%.6g", ending->seconds);
    snprintf(text, sizeof text, "%s\n%s\n%s", place, seconds, ending->status);
    return ledger_append(book, &(ledger_record){RECORD_ATTEMPT, index, .text = text});
}

int attempts_write_table(ledger *book, const char *path) {
    int32_t *made = calloc(book->count + 1, sizeof *made);
    csv_writer csv;
    if (!made || csv_writer_open(&csv, path)) {
        free(made);
        return made ? FNC_ERROR_SYSTEM : fnc_fail("out of memory");
    }
    csv_put_names(&csv, "index,attempt,host,rank,slot,started,seconds,status");
    csv_end_row(&csv);
    ledger_record record;
    for (int64_t offset = 0; ledger_next_attempt(book, &offset, &record);) {
        if (record.index >= book->count)
            continue;
        csv_put_integer(&csv, record.index);
        csv_put_integer(&csv, ++made[record.index]);
        for (char *rest = (char *)record.text; rest;)
            csv_put_text(&csv, strsep(&rest, "\n"));
        csv_end_row(&csv);
    }
    free(made);
    return csv_writer_close(&csv);
}

static int pack(const char *folder, const char *kind, int64_t index, const char *bytes,
                size_t size) {
    char path[PATH_MAX + 16];
    snprintf(path, sizeof path, "%s/packed.%s", folder, kind);
    FILE *file = fopen(path, "ae");
    for (const char *end = bytes + size; file && bytes < end;) {
        const char *newline = memchr(bytes, '\n', end - bytes);
        size_t length = (newline ? newline : end) - bytes;
        fprintf(file, "%" PRId64 ": ", index);
        fwrite(bytes, 1, length, file);
        fputc('\n', file);
        bytes += length + (newline != NULL);
    }
    bool failed = !file || ferror(file);
    return (file && fclose(file)) || failed ? fnc_fail("cannot write %s: %s", path, strerror(errno))
                                            : 0;
}

int attempts_pack_output(const char *folder, int64_t index, const receipt *reply) {
    const int64_t *sizes = reply->held_sizes;
    if (sizes[0])
        FNC_TRY(pack(folder, "out", index, reply->bytes, sizes[0]));
    return sizes[1] ? pack(folder, "err", index, reply->bytes + sizes[0], sizes[1]) : 0;
}
