#include "lib/checkpoint/format.h"

#include "lib/base/error.h"
#include "lib/base/xxhash.h"

#include <endian.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

enum { FORMAT_VERSION = 1, WORD = 8, ALIGNMENT = 16, FILE_HEADER_SIZE = 16 };
enum { MARK, TYPE, INDEX, SIZE, BYTES_HASH, HEADER_HASH, HEADER_WORDS };
enum { RECORD_HEADER_SIZE = HEADER_WORDS * WORD };

static const char magic[WORD] = {'\x89', 'F', 'N', 'C', '\r', '\n', '\x1a', '\n'};
static const char record_mark[WORD] = {'f', 'n', 'c', 'r', 'e', 'c', 'r', 'd'};

uint64_t format_word(const char *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return le64toh(word);
}

void format_swap_words(void *words, size_t count) {
    for (size_t i = 0; BYTE_ORDER != LITTLE_ENDIAN && i < count; i++)
        memcpy((char *)words + WORD * i, &(uint64_t){format_word((char *)words + WORD * i)}, WORD);
}

static uint64_t aligned(uint64_t position) {
    return (position + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

int format_read_header(file_reader *reader, const char *name) {
    if (reader->size < FILE_HEADER_SIZE || memcmp(reader->bytes, magic, WORD) != 0)
        return fail(FNC_ERROR_CHECKPOINT, "%s is damaged, or is not a checkpoint", name);
    uint64_t version = format_word(reader->bytes + WORD);
    if (version != FORMAT_VERSION)
        return fail(FNC_ERROR_CHECKPOINT,
                    "%s is damaged, or is from a later funcentric: its format is %" PRIu64, name,
                    version);
    reader->position = FILE_HEADER_SIZE;
    return FNC_OK;
}

/* The position is part of the hash, so a record counts only where it was written. */
bool format_read_record(file_reader *reader, stored_record *record) {
    if (reader->position > reader->size || reader->size - reader->position < RECORD_HEADER_SIZE)
        return false;
    const char *header = reader->bytes + reader->position;
    if (memcmp(header, record_mark, WORD) != 0 ||
        format_word(header + WORD * HEADER_HASH) !=
            fnc_fingerprint(header, WORD * HEADER_HASH, reader->position))
        return false;
    *record = (stored_record){format_word(header + WORD * TYPE), format_word(header + WORD * INDEX),
                              format_word(header + WORD * SIZE), header + RECORD_HEADER_SIZE};
    if (record->size > reader->size - reader->position - RECORD_HEADER_SIZE ||
        format_word(header + WORD * BYTES_HASH) != fnc_fingerprint(record->bytes, record->size, 0))
        return false;
    reader->position = aligned(reader->position + RECORD_HEADER_SIZE + record->size);
    return true;
}

bool format_find_record(file_reader *reader, stored_record *record) {
    for (; reader->position < reader->size; reader->position += ALIGNMENT)
        if (format_read_record(reader, record))
            return true;
    return false;
}

static int write_bytes(file_writer *writer, const char *bytes, size_t size) {
    while (size > 0) {
        ssize_t written = pwrite(writer->file, bytes, size, (off_t)writer->position);
        if (written < 0 && errno == EINTR)
            continue;
        if (written <= 0)
            return written < 0 ? errno : ENOSPC;
        writer->position += written;
        bytes += written;
        size -= written;
    }
    return 0;
}

int format_write_header(file_writer *writer) {
    uint64_t header[] = {0, htole64(FORMAT_VERSION)};
    memcpy(header, magic, WORD);
    return write_bytes(writer, (const char *)header, sizeof header);
}

static int write_record_header(file_writer *writer, record_type type, uint64_t index, size_t size,
                               uint64_t hash) {
    writer->position = aligned(writer->position);
    uint64_t header[HEADER_WORDS] = {[TYPE] = htole64(type),
                                     [INDEX] = htole64(index),
                                     [SIZE] = htole64(size),
                                     [BYTES_HASH] = htole64(hash)};
    memcpy(header, record_mark, WORD);
    header[HEADER_HASH] = htole64(fnc_fingerprint(header, WORD * HEADER_HASH, writer->position));
    return write_bytes(writer, (const char *)header, sizeof header);
}

int format_write_record(file_writer *writer, record_type type, uint64_t index, const void *bytes,
                        size_t size) {
    int error = write_record_header(writer, type, index, size, fnc_fingerprint(bytes, size, 0));
    return error ? error : write_bytes(writer, bytes, size);
}

int format_write_parts(file_writer *writer, record_type type, uint64_t index,
                       const struct iovec *parts, int count) {
    XXH3_state_t *hash = XXH3_createState();
    if (!hash)
        return ENOMEM;
    XXH3_64bits_reset(hash);
    size_t size = 0;
    for (int i = 0; i < count; i++) {
        XXH3_64bits_update(hash, parts[i].iov_base, parts[i].iov_len);
        size += parts[i].iov_len;
    }
    int error = write_record_header(writer, type, index, size, XXH3_64bits_digest(hash));
    XXH3_freeState(hash);
    for (int i = 0; i < count && !error; i++)
        error = write_bytes(writer, parts[i].iov_base, parts[i].iov_len);
    return error;
}
