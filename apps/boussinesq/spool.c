#include "spool.h"

#include <errno.h>
#include <fcntl.h>
#include <funcentric.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

static int fail_with(const spool *log, int error) {
    return fnc_fail("cannot write the checkpoint in %s: %s", log->folder, strerror(error));
}

int spool_open(spool *log, const char *folder) {
    *log = (spool){.folder = folder, .synced = -1};
    if (!folder)
        return 0;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/spool", folder);
    int file = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file >= 0 && (log->file = fdopen(file, "r+")))
        return 0;
    int status = fail_with(log, errno);
    if (file >= 0)
        close(file);
    return status;
}

bool spool_read(spool *log, void *piece, size_t size) {
    if (!log->file || fread(piece, 1, size, log->file) != size)
        return false;
    log->hash = fnc_fingerprint(piece, size, log->hash);
    return true;
}

int spool_cut(spool *log) {
    if (!log->file)
        return 0;
    off_t end = ftello(log->file);
    if (end < 0 || fseeko(log->file, end, SEEK_SET) || ftruncate(fileno(log->file), end))
        return fail_with(log, errno);
    log->synced = end;
    return 0;
}

void spool_write(spool *log, const void *piece, size_t size) {
    if (!log->file || log->error)
        return;
    log->hash = fnc_fingerprint(piece, size, log->hash);
    if (fwrite(piece, 1, size, log->file) != size)
        log->error = errno;
}

int spool_sync(spool *log) {
    if (!log->file)
        return 0;
    if (!log->error && (fflush(log->file) || fdatasync(fileno(log->file))))
        log->error = errno;
    if (log->error)
        return fail_with(log, log->error);
    log->synced = ftello(log->file);
    return 0;
}

void spool_close(spool *log) {
    if (!log->file)
        return;
    fflush(log->file);
    if (log->synced >= 0 && ftruncate(fileno(log->file), log->synced))
        log->error = errno;
    fclose(log->file);
    log->file = NULL;
}
