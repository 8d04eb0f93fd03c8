/* The format in {NAME:%8.3f}: one conversion of printf, checked before it is used. */
#ifndef APPS_SWEEP_FIELD_FORMAT_H
#define APPS_SWEEP_FIELD_FORMAT_H

#include <stdbool.h>
#include <stddef.h>

enum { FIELD_FORMAT_ROOM = 512 };

typedef struct field_format {
    char spec[24]; /* for printf */
    char conversion;
    int width; /* 0 unless it is wide enough to be meant as a column's */
} field_format;

/* Returns false unless the `length` bytes are a format. */
bool field_format_read(const char *text, size_t length, field_format *format);

/* Returns NULL, or what is wrong with the value: "is not a number". */
const char *field_format_apply(const field_format *format, const char *value,
                               char formatted[FIELD_FORMAT_ROOM]);

#endif
