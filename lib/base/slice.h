/* A growing run of bytes. */
#ifndef FNC_SLICE_H
#define FNC_SLICE_H

#include <funcentric.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* Bytes from malloc. All zero is empty. */
struct fnc_slice {
    char *bytes;
    size_t size, capacity;
    bool out_of_memory;
};

/* Bytes that are still to be read. `next` is NULL once too many have been asked for. */
typedef struct slice_reader {
    const char *next;
    size_t left;
} slice_reader;

/* Returns the bytes that it passed over, or NULL. */
static inline const void *slice_skip(slice_reader *reader, size_t size) {
    const char *bytes = size <= reader->left ? reader->next : NULL;
    *reader = bytes ? (slice_reader){bytes + size, reader->left - size} : (slice_reader){0};
    return bytes;
}

static inline void slice_read(slice_reader *reader, void *place, size_t size) {
    const void *bytes = slice_skip(reader, size);
    if (bytes)
        memcpy(place, bytes, size);
}

static inline void slice_free(fnc_slice *slice) {
    free(slice->bytes);
    *slice = (fnc_slice){0};
}

#endif
