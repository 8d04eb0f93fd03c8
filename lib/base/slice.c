#include "lib/base/slice.h"

#include <stdlib.h>
#include <string.h>

int fnc_slice_write(fnc_slice *slice, const void *data, size_t size) {
    if (size > slice->capacity - slice->size) {
        size_t capacity = 2 * slice->size + size;
        char *bytes = size < SIZE_MAX / 4 ? realloc(slice->bytes, capacity) : NULL;
        if (!bytes) {
            slice->out_of_memory = true;
            fnc_fail("out of memory");
            return FNC_ERROR_MEMORY;
        }
        slice->bytes = bytes;
        slice->capacity = capacity;
    }
    if (size > 0)
        memcpy(slice->bytes + slice->size, data, size);
    slice->size += size;
    return FNC_OK;
}
