/* The inputs of an open sweep that a process holds, by their indices. Safe on any thread. */
#ifndef FNC_INPUT_TABLE_H
#define FNC_INPUT_TABLE_H

#include "lib/base/slice.h"

#include <pthread.h>

typedef struct input_table {
    pthread_mutex_t lock;
    struct held_input **buckets;
    size_t bucket_count, count;
} input_table;

#define EMPTY_INPUT_TABLE                                                                          \
    { .lock = PTHREAD_MUTEX_INITIALIZER }

int input_table_put(input_table *table, int64_t index, const void *data, size_t size);

/* NULL, with size 0, if it is empty or absent. It lasts until it is dropped. */
const void *input_table_get(input_table *table, int64_t index, size_t *size);

void input_table_drop(input_table *table, int64_t first, int64_t count);
void input_table_free(input_table *table);

/* Consecutive inputs as one run of bytes, for another process. */
int input_table_pack(input_table *table, int64_t first, int64_t count, fnc_slice *packed);
int input_table_unpack(input_table *table, int64_t first, const char *packed, size_t size);

#endif
