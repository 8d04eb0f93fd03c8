/* The append-only record of a sweep's finished evaluations, on rank 0. */
#ifndef FNC_JOURNAL_H
#define FNC_JOURNAL_H

#include "lib/checkpoint/checkpoint.h"
#include "lib/sweep/journal_reader.h"

/* Outputs reach the kernel at once, which is enough to survive a kill. A thread that mostly
 * sleeps sends them on to the disk, so that no worker waits for it. */
typedef struct journal {
    const checkpoint *store; /* NULL while it is not open */
    file_writer writer;
    char *buffer;
    size_t buffer_size;
    pthread_t syncer;
    pthread_mutex_t until_closed;
    atomic_bool unsynced;
    atomic_int sync_error;
} journal;

int journal_open(journal *log, const checkpoint *store);
int journal_append(journal *log, const output_run *run);
int journal_append_input(journal *log, int64_t index, uint64_t fingerprint);
int journal_close(journal *log);

#endif
