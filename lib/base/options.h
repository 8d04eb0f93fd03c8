/* Reading a caller's struct that starts with its own size. */
#ifndef FNC_OPTIONS_H
#define FNC_OPTIONS_H

#include <stddef.h>

/* Copies `given`, which may be NULL or from another release, over zeroed `resolved`. `earlier`
 * lists the smaller sizes that a release or its bindings have passed, and ends with 0. */
int options_copy(void *resolved, size_t size, const void *given, const char *type,
                 const size_t *earlier);

#define OPTIONS_READ(type, resolved, given, ...)                                                   \
    options_copy(resolved, sizeof(type), given, #type, (const size_t[]){__VA_ARGS__, 0})

/* The size of a struct that ended with this member. */
#define SIZE_UP_TO(type, member) (offsetof(type, member) + sizeof(__typeof__(((type *)0)->member)))

/* For a struct that has only ever had its present size. */
#define NEVER_SMALLER 0

#endif
