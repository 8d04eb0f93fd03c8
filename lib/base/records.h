/* A growing list of byte strings: the inputs of a sweep, or the outputs of a run of calls. */
#ifndef FNC_RECORDS_H
#define FNC_RECORDS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct record_entry {
    uint64_t offset, size;
    int64_t status;
} record_entry;

/* All zero is an empty list. While every record has the same size and status 0, the usual case,
 * there are no entries and a record costs only its bytes. */
typedef struct records {
    char *bytes;
    size_t used, capacity;
    int64_t count;
    size_t common_size;
    record_entry *entries;
    int64_t entry_capacity;
} records;

void *records_append_slowly(records *list, size_t size, int status);

static inline size_t records_stride(size_t size) {
    return (size + 7) & ~(size_t)7;
}

/* Room for one more record, valid until the next is added; NULL when memory runs out. */
static inline void *records_append(records *list, size_t size, int status) {
    size_t stride = records_stride(size);
    if (list->entries || status != 0 || size != list->common_size ||
        stride >= list->capacity - list->used)
        return records_append_slowly(list, size, status);
    list->count++;
    list->used += stride;
    return list->bytes + list->used - stride;
}

static inline record_entry records_entry(const records *list, int64_t index) {
    if (list->entries)
        return list->entries[index];
    return (record_entry){index * records_stride(list->common_size), list->common_size, 0};
}

/* NULL for an empty record. `size` may be NULL. */
static inline const void *records_get(const records *list, int64_t index, size_t *size) {
    record_entry entry = records_entry(list, index);
    if (size)
        *size = entry.size;
    return entry.size ? list->bytes + entry.offset : NULL;
}

/* Keeps the first `count` records. */
void records_truncate(records *list, int64_t count);

/* Gives back the memory kept for growth. */
void records_trim(records *list);

void records_free(records *list);

/* A list as one run of bytes, for another rank. Both return the end of the run; records_unpack
 * returns NULL when memory runs out. */
size_t records_packed_size(const records *list);
char *records_pack(const records *list, char *packed);
const char *records_unpack(records *list, const char *packed);

#endif
