#include "lib/base/input_table.h"

#include "lib/base/error.h"

#include <stdlib.h>
#include <string.h>

typedef struct held_input {
    struct held_input *next;
    int64_t index;
    size_t size;
    _Alignas(max_align_t) char bytes[];
} held_input;

/* The end of its chain if it is absent. Indices are consecutive, so they need no hashing. */
static held_input **place_of(const input_table *table, int64_t index) {
    held_input **place = &table->buckets[(size_t)index % table->bucket_count];
    while (*place && (*place)->index != index)
        place = &(*place)->next;
    return place;
}

static bool make_room(input_table *table) {
    if (table->count < table->bucket_count)
        return true;
    held_input **old = table->buckets,
               **buckets = calloc(2 * table->count + 64, sizeof(held_input *));
    if (!buckets)
        return false;
    size_t old_count = table->bucket_count;
    table->buckets = buckets;
    table->bucket_count = 2 * table->count + 64;
    for (size_t i = 0; i < old_count; i++)
        for (held_input *input; (input = old[i]);) {
            old[i] = input->next;
            input->next = NULL;
            *place_of(table, input->index) = input;
        }
    free(old);
    return true;
}

int input_table_put(input_table *table, int64_t index, const void *data, size_t size) {
    held_input *input = size < SIZE_MAX / 2 ? malloc(sizeof *input + size) : NULL;
    if (!input)
        return out_of_memory();
    *input = (held_input){.index = index, .size = size};
    if (size > 0)
        memcpy(input->bytes, data, size);
    input_table_drop(table, index, 1);
    pthread_mutex_lock(&table->lock);
    bool fits = make_room(table);
    if (fits)
        *place_of(table, index) = input;
    else
        free(input);
    table->count += fits;
    pthread_mutex_unlock(&table->lock);
    return fits ? FNC_OK : out_of_memory();
}

const void *input_table_get(input_table *table, int64_t index, size_t *size) {
    pthread_mutex_lock(&table->lock);
    const held_input *input = table->count > 0 ? *place_of(table, index) : NULL;
    pthread_mutex_unlock(&table->lock);
    if (size)
        *size = input ? input->size : 0;
    return input && input->size > 0 ? input->bytes : NULL;
}

void input_table_drop(input_table *table, int64_t first, int64_t count) {
    pthread_mutex_lock(&table->lock);
    for (int64_t index = first; index < first + count && table->count > 0; index++) {
        held_input **place = place_of(table, index), *input = *place;
        if (!input)
            continue;
        *place = input->next;
        table->count--;
        free(input);
    }
    pthread_mutex_unlock(&table->lock);
}

void input_table_free(input_table *table) {
    for (size_t i = 0; i < table->bucket_count; i++)
        for (held_input *input; (input = table->buckets[i]); free(input))
            table->buckets[i] = input->next;
    free(table->buckets);
    *table = (input_table)EMPTY_INPUT_TABLE;
}

int input_table_pack(input_table *table, int64_t first, int64_t count, fnc_slice *packed) {
    for (int64_t index = first; index < first + count; index++) {
        size_t size;
        const void *data = input_table_get(table, index, &size);
        TRY(fnc_slice_write(packed, &size, sizeof size));
        TRY(fnc_slice_write(packed, data, size));
    }
    return FNC_OK;
}

int input_table_unpack(input_table *table, int64_t first, const char *packed, size_t size) {
    for (size_t place = 0, length; place < size; place += sizeof length + length) {
        memcpy(&length, packed + place, sizeof length);
        TRY(input_table_put(table, first++, packed + place + sizeof length, length));
    }
    return FNC_OK;
}
