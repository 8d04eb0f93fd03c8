/* Finds the outputs that a sweep's journal holds. */
#ifndef FNC_JOURNAL_READER_H
#define FNC_JOURNAL_READER_H

#include "lib/checkpoint/format.h"
#include "lib/sweep/outputs.h"
#include "lib/sweep/ranges.h"

/* A record is the extent, then for each output its size, its status and its padded bytes. */
enum { WORD = 8, ITEM_HEADER = 2 * WORD };

typedef struct journal_query {
    int64_t inputs, extent;
    bool wants_failures;
} journal_query;

/* Sorts the inputs into those whose outputs are in what is whole of the file, and the rest. The
 * runs point into the file until journal_fetch. */
int journal_read(file_reader file, journal_query query, output_store *found, range_set *missing);
int journal_fetch(output_run *run);

#endif
