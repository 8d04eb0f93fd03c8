#include "lib/base/records.h"

#include <stdlib.h>
#include <string.h>

/* A type's alignment divides its size, so equal records stay aligned at a stride rounded to 8.
 * Unequal ones each start on the strictest boundary. */
enum { STRICTEST_ALIGNMENT = 16 };

static bool reserve_bytes(records *list, size_t needed) {
    if (needed < list->capacity)
        return true;
    size_t capacity = needed + 1 > 2 * list->capacity ? needed + 1 : 2 * list->capacity;
    char *bytes = realloc(list->bytes, capacity);
    if (!bytes)
        return false;
    list->bytes = bytes;
    list->capacity = capacity;
    return true;
}

static bool reserve_entry(records *list) {
    if (list->entries && list->count < list->entry_capacity)
        return true;
    int64_t capacity = 2 * list->count + 1;
    record_entry *entries = realloc(list->entries, capacity * sizeof *entries);
    if (!entries)
        return false;
    if (!list->entries)
        for (int64_t i = 0; i < list->count; i++)
            entries[i] = records_entry(list, i);
    list->entries = entries;
    list->entry_capacity = capacity;
    return true;
}

void *records_append_slowly(records *list, size_t size, int status) {
    if (size > SIZE_MAX / 4)
        return NULL;
    bool uniform = !list->entries && status == 0 && (list->count == 0 || size == list->common_size);
    size_t offset = list->used;
    if (!uniform)
        offset = (offset + STRICTEST_ALIGNMENT - 1) / STRICTEST_ALIGNMENT * STRICTEST_ALIGNMENT;
    size_t end = offset + records_stride(size);
    if (!reserve_bytes(list, end) || (!uniform && !reserve_entry(list)))
        return NULL;
    if (uniform)
        list->common_size = size;
    else
        list->entries[list->count] = (record_entry){offset, size, status};
    list->count++;
    list->used = end;
    return list->bytes + offset;
}

void records_truncate(records *list, int64_t count) {
    if (count >= list->count)
        return;
    list->used = records_entry(list, count).offset;
    list->count = count;
}

void records_trim(records *list) {
    char *bytes = realloc(list->bytes, list->used + 1);
    if (bytes) {
        list->bytes = bytes;
        list->capacity = list->used + 1;
    }
}

void records_free(records *list) {
    free(list->bytes);
    free(list->entries);
    *list = (records){0};
}

typedef struct packed_header {
    uint64_t count, common_size, entries_size, used;
} packed_header;

static size_t entries_size(const records *list) {
    return list->entries ? list->count * sizeof *list->entries : 0;
}

size_t records_packed_size(const records *list) {
    return sizeof(packed_header) + entries_size(list) + list->used;
}

static char *put(char *packed, const void *data, size_t size) {
    if (size > 0)
        memcpy(packed, data, size);
    return packed + size;
}

char *records_pack(const records *list, char *packed) {
    packed_header header = {list->count, list->common_size, entries_size(list), list->used};
    packed = put(packed, &header, sizeof header);
    packed = put(packed, list->entries, header.entries_size);
    return put(packed, list->bytes, list->used);
}

const char *records_unpack(records *list, const char *packed) {
    packed_header header;
    memcpy(&header, packed, sizeof header);
    packed += sizeof header;
    *list = (records){
        .count = (int64_t)header.count, .common_size = header.common_size, .used = header.used};
    if (header.entries_size > 0) {
        if (!(list->entries = malloc(header.entries_size)))
            return NULL;
        memcpy(list->entries, packed, header.entries_size);
        list->entry_capacity = list->count;
        packed += header.entries_size;
    }
    if (!reserve_bytes(list, header.used)) {
        records_free(list);
        return NULL;
    }
    put(list->bytes, packed, header.used);
    return packed + header.used;
}
