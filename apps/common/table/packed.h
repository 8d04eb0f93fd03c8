/* Files in gzip, zip and the other formats that libarchive reads. */
#ifndef APPS_COMMON_TABLE_PACKED_H
#define APPS_COMMON_TABLE_PACKED_H

#include "text.h"

typedef struct byte_run {
    char *bytes;
    size_t size;
} byte_run;

/* The name of the compression or archive that the bytes start like, or NULL. */
const char *packed_format(const void *bytes, size_t size);

/* Unpacks one member, or with a NULL `member` the only file, to at most TEXT_MAX_BYTES and a NUL.
 * A member that is not there has no bytes. `name` is for messages. The caller frees the bytes. */
int packed_read(const char *name, byte_run packed, const char *member, byte_run *unpacked);

#endif
