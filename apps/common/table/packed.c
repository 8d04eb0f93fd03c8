#include "packed.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *packed_format(const void *bytes, size_t size) {
    static const struct {
        const char *start, *name;
    } formats[] = {{"PK\3\4", "zip"},
                   {"\x1F\x8B", "gzip"},
                   {"\xFD"
                    "7zXZ",
                    "xz"},
                   {"BZh91AY", "bzip2"},
                   {"\x28\xB5\x2F\xFD", "zstd"}};
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (size >= strlen(formats[i].start) &&
            !memcmp(bytes, formats[i].start, strlen(formats[i].start)))
            return formats[i].name;
    return NULL;
}

#ifdef HAVE_ARCHIVE
#include <archive.h>
#include <archive_entry.h>

static int fail_with(const char *name, struct archive *reader) {
    const char *cause = archive_error_string(reader);
    return INPUT_FAIL("%s: it cannot be unpacked: %s", name, cause ? cause : "it is damaged");
}

static int read_member(const char *name, struct archive *reader, byte_run *unpacked) {
    for (size_t capacity = 0;;) {
        if (unpacked->size > TEXT_MAX_BYTES)
            return INPUT_FAIL("%s: unpacked, it is larger than the limit of %zu MiB", name,
                              TEXT_MAX_BYTES >> 20);
        if (unpacked->size == capacity) {
            capacity = capacity < TEXT_MAX_BYTES ? (capacity ? 2 * capacity : 1 << 16)
                                                 : TEXT_MAX_BYTES + 1;
            char *larger = realloc(unpacked->bytes, capacity + 1);
            if (!larger)
                return INPUT_NO_MEMORY(name);
            unpacked->bytes = larger;
        }
        la_ssize_t got =
            archive_read_data(reader, unpacked->bytes + unpacked->size, capacity - unpacked->size);
        if (got < 0)
            return fail_with(name, reader);
        unpacked->size += got;
        unpacked->bytes[unpacked->size] = '\0';
        if (got == 0)
            return 0;
    }
}

/* macOS adds hidden files of its own to an archive. */
static bool is_users_file(struct archive_entry *entry, const char *path) {
    const char *slash = strrchr(path, '/');
    return archive_entry_filetype(entry) == AE_IFREG && (slash ? slash[1] : path[0]) != '.';
}

static int find_member(const char *name, struct archive *reader, const char *member,
                       byte_run *unpacked) {
    char names[400] = "";
    int files = 0, result;
    for (struct archive_entry *entry;
         (result = archive_read_next_header(reader, &entry)) == ARCHIVE_OK ||
         result == ARCHIVE_WARN;) {
        const char *path = archive_entry_pathname(entry) ? archive_entry_pathname(entry) : "?";
        if (member && strcmp(path, member) == 0)
            return read_member(name, reader, unpacked);
        if (member || !is_users_file(entry, path))
            continue;
        snprintf(names + strlen(names), sizeof names - strlen(names), "%s%s", files ? ", " : "",
                 path);
        if (files++ == 0)
            FNC_TRY(read_member(name, reader, unpacked));
    }
    if (result != ARCHIVE_EOF)
        return fail_with(name, reader);
    if (strstr(names, "mimetype") && strstr(names, "content.xml"))
        return INPUT_FAIL("%s: it is an OpenDocument file; save it as CSV or .xlsx", name);
    if (!member && files != 1)
        return INPUT_FAIL("%s: it holds %d files (%s); unpack it and name one", name, files, names);
    return 0;
}

int packed_read(const char *name, byte_run packed, const char *member, byte_run *unpacked) {
    *unpacked = (byte_run){0};
    struct archive *reader = archive_read_new();
    if (!reader)
        return INPUT_NO_MEMORY(name);
    /* Not every filter, since some would run a program. */
    archive_read_support_filter_gzip(reader);
    archive_read_support_filter_xz(reader);
    archive_read_support_filter_bzip2(reader);
    archive_read_support_filter_zstd(reader);
    archive_read_support_format_zip(reader);
    archive_read_support_format_tar(reader);
    if (*packed.bytes != 'P')
        archive_read_support_format_raw(reader);
    int status = archive_read_open_memory(reader, packed.bytes, packed.size)
                     ? fail_with(name, reader)
                     : find_member(name, reader, member, unpacked);
    archive_read_free(reader);
    if (status) {
        free(unpacked->bytes);
        *unpacked = (byte_run){0};
    }
    return status;
}
#else
int packed_read(const char *name, byte_run packed, const char *member, byte_run *unpacked) {
    (void)member;
    *unpacked = (byte_run){0};
    return INPUT_FAIL("%s: it is packed with %s, and this build lacks libarchive; unpack it, or "
                      "save a workbook as CSV",
                      name, packed_format(packed.bytes, packed.size));
}
#endif
