#include "lib/checkpoint/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

int folder_open(const char *path, int *folder) {
    char parent[PATH_MAX];
    int error = 0;
    size_t length = strlen(path);
    for (size_t end = 1; end <= length && end < sizeof parent; end++)
        if (path[end] == '/' || end == length) {
            snprintf(parent, end + 1, "%s", path);
            if (mkdir(parent, 0777) != 0 && errno != EEXIST && error == 0)
                error = errno;
        }
    *folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    return *folder >= 0 ? 0 : error ? error : errno;
}

int file_map(int folder, const char *name, file_reader *reader) {
    *reader = (file_reader){0};
    int file = openat(folder, name, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return errno;
    struct stat facts;
    int error = fstat(file, &facts) == 0 ? 0 : errno;
    if (error == 0 && facts.st_size > 0) {
        const char *bytes = mmap(NULL, facts.st_size, PROT_READ, MAP_PRIVATE, file, 0);
        if (bytes == MAP_FAILED)
            error = errno;
        else
            *reader = (file_reader){.bytes = bytes, .size = facts.st_size};
    }
    close(file);
    return error;
}

void file_unmap(file_reader *reader) {
    if (reader->bytes)
        munmap((void *)reader->bytes, reader->size);
    *reader = (file_reader){0};
}

typedef struct file_name {
    char text[NAME_MAX + 1];
} file_name;

static file_name next_version(const char *name) {
    file_name next;
    snprintf(next.text, sizeof next.text, "%s.new", name);
    return next;
}

int file_begin(int folder, const char *name, file_writer *writer) {
    file_name next = next_version(name);
    *writer =
        (file_writer){openat(folder, next.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666), 0};
    return writer->file < 0 ? errno : format_write_header(writer);
}

int file_commit(int folder, const char *name, file_writer *writer, int error) {
    file_name next = next_version(name);
    if (error == 0 && fsync(writer->file) != 0)
        error = errno;
    if (writer->file >= 0 && close(writer->file) != 0 && error == 0)
        error = errno;
    writer->file = -1;
    if (error == 0 && renameat(folder, next.text, folder, name) != 0)
        error = errno;
    if (error != 0)
        unlinkat(folder, next.text, 0);
    /* Some network file systems cannot sync a folder, and need not. */
    else if (fsync(folder) != 0 && errno != EINVAL)
        error = errno;
    return error;
}
