/* The framing that all checkpoint files share. doc/checkpoint-format.md describes it. */
#ifndef FNC_FORMAT_H
#define FNC_FORMAT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/uio.h>

/* Stored in files: these values never change. */
typedef enum record_type {
    RECORD_PROBLEM = 1,
    RECORD_END = 2,
    RECORD_OUTPUTS = 3,
    RECORD_CALL_STATE = 4,
    RECORD_STEPS = 5,
    RECORD_BYTES = 6,
    RECORD_SAVED = 7,
    RECORD_UNIT = 8,
    RECORD_HISTORY = 9,
    RECORD_INPUT = 10
} record_type;

typedef struct stored_record {
    uint64_t type, index, size;
    const char *bytes; /* aligned to 16 */
} stored_record;

/* A file's bytes, and how far they have been read. */
typedef struct file_reader {
    const char *bytes;
    size_t size, position;
} file_reader;

typedef struct file_writer {
    int file;
    uint64_t position;
} file_writer;

/* Steps over the file's header. `name` is for the message. */
int format_read_header(file_reader *reader, const char *name);

/* Reads the record at the position, if a whole one is there. */
bool format_read_record(file_reader *reader, stored_record *record);

/* The same, but looks on past any damage. */
bool format_find_record(file_reader *reader, stored_record *record);

/* These return 0 or an errno. A record starts at the next multiple of 16 bytes. */
int format_write_header(file_writer *writer);
int format_write_record(file_writer *writer, record_type type, uint64_t index, const void *bytes,
                        size_t size);
int format_write_parts(file_writer *writer, record_type type, uint64_t index,
                       const struct iovec *parts, int count);

/* Turns 8-byte words from this machine's order into the files' little-endian one, or back. */
void format_swap_words(void *words, size_t count);

uint64_t format_word(const char *bytes);

#endif
