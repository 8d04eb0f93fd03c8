#include "own_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <funcentric.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define OWNER_MARK ".funcentric"

enum { OPEN_FOLDERS = 16 };

typedef struct mark_path {
    char text[PATH_MAX + sizeof OWNER_MARK];
} mark_path;

static mark_path mark_in(const char *path) {
    mark_path mark;
    snprintf(mark.text, sizeof mark.text, "%s/" OWNER_MARK, path);
    return mark;
}

static bool open_mark(const char *path, int flags) {
    mark_path mark = mark_in(path);
    int file = open(mark.text, flags | O_CLOEXEC, 0666);
    return file >= 0 && close(file) == 0;
}

bool own_folder_is_empty(const char *path) {
    DIR *listing = opendir(path);
    if (!listing)
        return errno == ENOENT;
    const struct dirent *entry;
    while ((entry = readdir(listing)) &&
           (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0 ||
            strcmp(entry->d_name, OWNER_MARK) == 0))
        continue;
    bool empty = !entry;
    closedir(listing);
    return empty;
}

int own_folder_check(const char *path) {
    if (own_folder_is_empty(path) || open_mark(path, O_RDONLY))
        return 0;
    return fnc_fail("%s was not made by funcentric; choose another --out", path);
}

static int remove_inner_entry(const char *path, const struct stat *facts, int kind,
                              struct FTW *walk) {
    (void)facts, (void)kind;
    bool stays = walk->level == 0 || (walk->level == 1 && !strcmp(path + walk->base, OWNER_MARK));
    return stays || remove(path) == 0 ? 0 : fnc_fail("cannot remove %s: %s", path, strerror(errno));
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *walk) {
    (void)facts, (void)kind, (void)walk;
    return remove(path);
}

int own_folder_remove_inner(const char *path) {
    if (nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT) && errno != ENOENT)
        return fnc_fail("cannot remove %s: %s", path, strerror(errno));
    return 0;
}

int own_folder_renew(const char *path) {
    if ((mkdir(path, 0777) && errno != EEXIST) || !open_mark(path, O_WRONLY | O_CREAT))
        return fnc_fail("cannot write in %s: %s", path, strerror(errno));
    char real[PATH_MAX];
    int status = realpath(path, real) ? nftw(real, remove_inner_entry, OPEN_FOLDERS,
                                             FTW_DEPTH | FTW_PHYS | FTW_MOUNT)
                                      : -1;
    return status < 0 ? fnc_fail("cannot empty %s: %s", path, strerror(errno)) : status;
}

int own_folder_remove(const char *path) {
    if (!open_mark(path, O_RDONLY))
        return 0;
    int status = own_folder_renew(path);
    mark_path mark = mark_in(path);
    if (!status && unlink(mark.text) == 0)
        rmdir(path);
    return status;
}

bool own_folder_sync(const char *path) {
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool synced = folder >= 0 && (fsync(folder) == 0 || errno == EINVAL);
    return (folder < 0 || close(folder) == 0) && synced;
}
