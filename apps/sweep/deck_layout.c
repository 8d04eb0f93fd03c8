/* Writes a deck into one case's folder. */
#include "deck.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int cannot_write(const char *path) {
    return fnc_fail("cannot write %s: %s", path, strerror(errno));
}

static bool is_as_read(FILE *source, const struct stat *then) {
    struct stat now;
    return fstat(fileno(source), &now) == 0 && now.st_size == then->st_size &&
           now.st_mtim.tv_sec == then->st_mtim.tv_sec &&
           now.st_mtim.tv_nsec == then->st_mtim.tv_nsec;
}

/* An edit during the study would give its cases unlike decks, and nothing would show it. */
static int copy_file(const deck_item *item, FILE *target) {
    FILE *source = fopen(item->source, "re");
    if (!source)
        return fnc_fail("cannot read %s: %s", item->source, strerror(errno));
    char block[1 << 16];
    for (size_t got; !ferror(target) && (got = fread(block, 1, sizeof block, source));)
        fwrite(block, 1, got, target);
    int status = ferror(source) ? fnc_fail("cannot read %s: %s", item->source, strerror(errno))
                 : is_as_read(source, &item->facts)
                     ? 0
                     : fnc_fail("%s has changed since the study was started", item->source);
    fclose(source);
    return status;
}

static int fill_template(const deck_item *item, const study *plan, case_values given,
                         FILE *target) {
    size_t size;
    char *filled = pattern_fill(item->content, plan, given, &size);
    if (!filled)
        return FNC_ERROR_MEMORY;
    fwrite(filled, 1, size, target);
    free(filled);
    return 0;
}

static int make_folder(const char *path) {
    return mkdir(path, 0777) && errno != EEXIST
               ? fnc_fail("cannot make %s: %s", path, strerror(errno))
               : 0;
}

static int write_item(const deck_item *item, const study *plan, case_values given,
                      const char *path) {
    if (item->kind == DECK_FOLDER)
        return make_folder(path);
    /* An earlier attempt may have left a link here, or a file that cannot be written. */
    unlink(path);
    if (item->kind == DECK_LINK)
        return symlink(item->source, path) ? cannot_write(path) : 0;
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC,
                    item->facts.st_mode & S_IXUSR ? 0777 : 0666);
    FILE *target = file < 0 ? NULL : fdopen(file, "w");
    if (!target)
        return cannot_write(path);
    int status = item->kind == DECK_COPY ? copy_file(item, target)
                                         : fill_template(item, plan, given, target);
    bool failed = ferror(target);
    return (fclose(target) || failed) && !status ? cannot_write(path) : status;
}

int deck_lay_out(const deck *files, const study *plan, case_values given, const char *folder) {
    FNC_TRY(make_folder(folder));
    for (size_t i = 0; i < files->count; i++) {
        char path[2 * PATH_MAX];
        snprintf(path, sizeof path, "%s/%s", folder, files->items[i].name);
        FNC_TRY(write_item(&files->items[i], plan, given, path));
    }
    return 0;
}
