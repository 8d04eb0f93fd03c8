#include "results.h"

#include "own_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <funcentric.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define SUMMARY "summary.json"
#define LOCK ".funcentric-lock"
#define STAGING ".funcentric-partial"

struct results_folder {
    char path[PATH_MAX];
    size_t first_made; /* the length of the shortest part of `path` that this run made, or 0 */
    int folder, lock;  /* open and locked, or -1 */
    bool keep_staging; /* it holds finished results that could not be put in place */
    json_t *replaced;  /* the names that publishing removes, from the last, summary.json */
    json_t *staged;    /* name -> path of each new file, in the order of writing */
    const char *subfolder;
    char subfolder_path[PATH_MAX + NAME_MAX];
};

static int fail_on(const results_folder *results, const char *action, const char *name) {
    return fnc_fail("cannot %s %s%s%s: %s", action, results->path, *name ? "/" : "", name,
                    strerror(errno));
}

static int make_folders(results_folder *results) {
    char *path = results->path;
    for (size_t length = 1; length <= strlen(path); length++) {
        char separator = path[length];
        if (separator && separator != '/')
            continue;
        path[length] = '\0';
        int made = mkdir(path, 0777) == 0;
        int status = made || errno == EEXIST ? 0 : fail_on(results, "make the --out folder", "");
        path[length] = separator;
        if (status)
            return status;
        if (made && !results->first_made)
            results->first_made = length;
    }
    return 0;
}

static void remove_made_folders(results_folder *results) {
    char *path = results->path;
    while (results->first_made && strlen(path) >= results->first_made) {
        rmdir(path);
        char *slash = strrchr(path, '/');
        *(slash ? slash : path) = '\0';
    }
}

/* Some network file systems have no locks, and a run there goes without. */
static bool is_taken(int file) {
    return flock(file, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK;
}

/* On NFS and Lustre only the lock of a regular file is seen from other hosts. The file goes when a
 * run ends, so the one that we have locked may no longer be the one with that name. */
static bool take_locks(results_folder *results, int folder) {
    if (is_taken(folder))
        return false;
    int lock = openat(folder, LOCK, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    struct stat held, named;
    if (lock >= 0 && (is_taken(lock) || fstat(lock, &held) || fstatat(folder, LOCK, &named, 0) ||
                      held.st_ino != named.st_ino)) {
        close(lock);
        return false;
    }
    results->lock = lock;
    return true;
}

static int lock_folder(results_folder *results) {
    enum { MICROSECONDS_BETWEEN_TRIES = 20000 };
    /* A killed run's last processes take a moment to go, and a lost host's lock a minute or more.
     */
    double deadline = fnc_seconds() + (fnc_launched_as()->restarts > 0 ? 120 : 0.5);
    int folder = open(results->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        return fail_on(results, "use the --out folder", "");
    while (!take_locks(results, folder)) {
        if (fnc_seconds() > deadline) {
            close(folder);
            results->first_made = 0;
            return fnc_fail("another run is writing to %s; choose another --out", results->path);
        }
        usleep(MICROSECONDS_BETWEEN_TRIES);
    }
    results->folder = folder;
    return 0;
}

static void remove_staging(const results_folder *results) {
    int staging = openat(results->folder, STAGING, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *listing = staging < 0 ? NULL : fdopendir(staging);
    if (!listing)
        return;
    for (const struct dirent *entry; (entry = readdir(listing));)
        unlinkat(staging, entry->d_name, 0);
    closedir(listing);
    unlinkat(results->folder, STAGING, AT_REMOVEDIR);
}

/* The earlier run may have been of another command, so its own list says what it wrote. */
static void list_earlier_files(results_folder *results) {
    int file = openat(results->folder, SUMMARY, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return;
    json_t *summary = json_loadfd(file, 0, NULL);
    close(file);
    bool ours = json_object_get(summary, "command") && json_object_get(summary, "compute_seconds");
    const json_t *files = ours ? json_object_get(summary, "files") : NULL;
    for (size_t i = 0; i < json_array_size(files); i++) {
        const char *name = json_string_value(json_array_get(files, i));
        if (name && *name && *name != '.' && !strchr(name, '/'))
            json_array_append_new(results->replaced, json_string(name));
    }
    json_decref(summary);
}

static const char *replaced_name(const results_folder *results, size_t index) {
    return json_string_value(json_array_get(results->replaced, index));
}

static int refuse_to_replace(const results_folder *results, const char *name) {
    return fnc_fail("%s already holds %s; add --overwrite to replace the earlier results, "
                    "or choose another --out",
                    results->path, name);
}

int results_check_vacant(const results_folder *results, bool overwrite) {
    const char *name;
    for (size_t i = 0; (name = replaced_name(results, i)); i++) {
        struct stat file;
        if (fstatat(results->folder, name, &file, AT_SYMLINK_NOFOLLOW))
            continue;
        if (S_ISDIR(file.st_mode))
            return fnc_fail("%s/%s is a folder; choose another --out", results->path, name);
        if (!overwrite)
            return refuse_to_replace(results, name);
    }
    return 0;
}

static int check_writable(const results_folder *results) {
    remove_staging(results);
    if (mkdirat(results->folder, STAGING, 0777) || unlinkat(results->folder, STAGING, AT_REMOVEDIR))
        return fail_on(results, "write in the --out folder", "");
    return 0;
}

int results_open(results_folder **opened, const char *path, const char *const *names) {
    results_folder *results = *opened = calloc(1, sizeof *results);
    if (!results)
        return fnc_fail("out of memory");
    results->folder = results->lock = -1;
    results->replaced = json_array();
    results->staged = json_object();
    if (!results->replaced || !results->staged)
        return fnc_fail("out of memory");
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    if (length + sizeof STAGING + NAME_MAX >= sizeof results->path)
        return fnc_fail("the name of the --out folder is too long");
    snprintf(results->path, sizeof results->path, "%.*s", (int)length, path);

    if (make_folders(results) || lock_folder(results))
        return FNC_ERROR_ARGUMENT;
    for (; *names; names++)
        json_array_append_new(results->replaced, json_string(*names));
    list_earlier_files(results);
    json_array_append_new(results->replaced, json_string(SUMMARY));
    return check_writable(results) ? FNC_ERROR_ARGUMENT : 0;
}

int results_claim_subfolder(results_folder *results, const char *name, bool overwrite) {
    results->subfolder = name;
    snprintf(results->subfolder_path, sizeof results->subfolder_path, "%s/%s", results->path, name);
    if (own_folder_check(results->subfolder_path))
        return FNC_ERROR_ARGUMENT;
    return overwrite || own_folder_is_empty(results->subfolder_path)
               ? 0
               : refuse_to_replace(results, name);
}

int results_renew_subfolder(results_folder *results) {
    return own_folder_renew(results->subfolder_path);
}

static bool lies_in(const results_folder *results, const char *name, const char *input) {
    char path[PATH_MAX + NAME_MAX], folder[PATH_MAX], file[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", results->path, name);
    return realpath(path, folder) && realpath(input, file) &&
           strncmp(file, folder, strlen(folder)) == 0 && file[strlen(folder)] == '/';
}

int results_check_spares(const results_folder *results, const char *input) {
    struct stat source, file;
    if (stat(input, &source))
        return 0;
    if (lies_in(results, CHECKPOINT_FOLDER, input) ||
        (results->subfolder && lies_in(results, results->subfolder, input)))
        return fnc_fail("the run would remove the input %s; choose another --out", input);
    const char *name;
    for (size_t i = 0; (name = replaced_name(results, i)); i++)
        if (fstatat(results->folder, name, &file, AT_SYMLINK_NOFOLLOW) == 0 &&
            file.st_dev == source.st_dev && file.st_ino == source.st_ino)
            return fnc_fail("the results would replace the input %s; choose another --out", input);
    return 0;
}

const char *results_path(results_folder *results, const char *name) {
    if (mkdirat(results->folder, STAGING, 0777) && errno != EEXIST) {
        fail_on(results, "write in", "");
        return NULL;
    }
    if (!json_object_get(results->staged, name)) {
        char path[2 * PATH_MAX];
        snprintf(path, sizeof path, "%s/" STAGING "/%s", results->path, name);
        if (json_object_set_new(results->staged, name, json_string_nocheck(path))) {
            fnc_fail("out of memory");
            return NULL;
        }
    }
    return json_string_value(json_object_get(results->staged, name));
}

void results_discard(results_folder *results, const char *name) {
    const char *path = results_path(results, name);
    if (path)
        unlink(path);
    json_object_del(results->staged, name);
}

static int write_summary(results_folder *results, json_t *summary) {
    json_t *files = json_array(), *path;
    const char *name;
    json_object_foreach(results->staged, name, path) {
        json_array_append_new(files, json_string(name));
    }
    json_object_set_new(summary, "files", files);

    const char *target = results_path(results, SUMMARY);
    if (!target)
        return FNC_ERROR_SYSTEM;
    FILE *file = fopen(target, "we");
    if (!file)
        return fail_on(results, "write", SUMMARY);
    bool failed = json_dumpf(summary, file, JSON_INDENT(2)) || fputc('\n', file) == EOF;
    return fclose(file) || failed ? fail_on(results, "write", SUMMARY) : 0;
}

/* The new files must be on the disk before the old ones go. */
static int flush_staged(const results_folder *results) {
    const char *name;
    json_t *path;
    json_object_foreach(results->staged, name, path) {
        int file = open(json_string_value(path), O_RDONLY | O_CLOEXEC);
        if (file < 0)
            return fail_on(results, "write", name);
        int status = fsync(file) && errno != EINVAL ? fail_on(results, "write", name) : 0;
        close(file);
        if (status)
            return status;
    }
    return 0;
}

static int swap_in(const results_folder *results) {
    const char *name;
    for (size_t i = json_array_size(results->replaced); i-- > 0;) {
        name = replaced_name(results, i);
        if (unlinkat(results->folder, name, 0) && errno != ENOENT)
            return fail_on(results, "remove", name);
    }
    json_t *path;
    json_object_foreach(results->staged, name, path) {
        if (renameat(AT_FDCWD, json_string_value(path), results->folder, name))
            return fail_on(results, "write", name);
    }
    fsync(results->folder);
    return 0;
}

int results_publish(results_folder *results, json_t *summary) {
    if (write_summary(results, summary) || flush_staged(results))
        return FNC_ERROR_SYSTEM;
    if (swap_in(results) == 0)
        return 0;
    results->keep_staging = true;
    char cause[PATH_MAX];
    snprintf(cause, sizeof cause, "%s", fnc_error_message());
    return fnc_fail("%s; the new results are in %s/" STAGING, cause, results->path);
}

void results_close(results_folder **closed) {
    results_folder *results = *closed;
    if (!results)
        return;
    if (results->folder >= 0 && !results->keep_staging)
        remove_staging(results);
    if (results->lock >= 0) {
        unlinkat(results->folder, LOCK, 0);
        close(results->lock);
    }
    remove_made_folders(results);
    if (results->folder >= 0)
        close(results->folder);
    json_decref(results->replaced);
    json_decref(results->staged);
    free(results);
    *closed = NULL;
}
