/* A growing run of bytes. */
#ifndef FNC_SLICE_H
#define FNC_SLICE_H

#include <funcentric.h>
#include <stdbool.h>

/* Bytes from malloc. All zero is empty. */
struct fnc_slice {
    char *bytes;
    size_t size, capacity;
    bool out_of_memory;
};

#endif
