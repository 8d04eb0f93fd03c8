#include "deck.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct deck_reader {
    deck *files;
    const study *plan;
    run_context *run;
    char root[PATH_MAX]; /* of the tree, with no link in it */
} deck_reader;

const deck_item *deck_find(const deck *files, const char *path) {
    const char *name = strncmp(path, "./", 2) == 0 ? path + 2 : path;
    for (size_t i = 0; i < files->count; i++)
        if (strcmp(files->items[i].name, name) == 0)
            return &files->items[i];
    return NULL;
}

void deck_free(deck *files) {
    for (size_t i = 0; i < files->count; i++) {
        free(files->items[i].name);
        free(files->items[i].source);
        free((char *)files->items[i].content.text);
    }
    free(files->items);
}

static size_t length_without_in(const char *name) {
    size_t length = strlen(name);
    bool has_it = length > 3 && strcmp(name + length - 3, ".in") == 0 && name[length - 4] != '/';
    return has_it ? length - 3 : length;
}

/* Byte for byte, since the program and not we will read it. Only a template is held in memory. */
static int read_file(deck_item *item) {
    const char *what = item->kind == DECK_TEMPLATE ? "the template " : "";
    FILE *file = fopen(item->source, "re");
    if (!file)
        return fnc_fail("cannot read %s%s: %s", what, item->source, strerror(errno));
    char *bytes = NULL, block[1 << 16];
    size_t size = 0;
    FILE *copy = open_memstream(&bytes, &size);
    bool whole = copy && fstat(fileno(file), &item->facts) == 0;
    while (whole && !feof(file)) {
        size_t got = fread(block, 1, sizeof block, file);
        item->fingerprint = fnc_fingerprint(block, got, item->fingerprint);
        whole =
            !ferror(file) && (item->kind != DECK_TEMPLATE || fwrite(block, 1, got, copy) == got);
    }
    int cause = errno;
    fclose(file);
    whole = copy && fclose(copy) == 0 && whole;
    item->content = (pattern){bytes, size, item->source};
    if (!whole)
        return fnc_fail("cannot read %s%s: %s", what, item->source, strerror(cause));
    if (size >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || memcmp(bytes, "\xfe\xff", 2) == 0))
        return fnc_fail("%s: a template cannot be UTF-16; save it as UTF-8", item->source);
    return 0;
}

static int add_item(deck_reader *reader, int kind, const char *name, const char *source) {
    deck *files = reader->files;
    deck_item *items = reallocarray(files->items, files->count + 1, sizeof *items);
    if (!items)
        return fnc_fail("out of memory");
    files->items = items;
    deck_item *added = &items[files->count++];
    size_t length = kind == DECK_TEMPLATE ? length_without_in(name) : strlen(name);
    *added = (deck_item){.kind = kind, .name = strndup(name, length), .source = strdup(source)};
    if (!added->name || !added->source)
        return fnc_fail("out of memory");
    const deck_item *first = deck_find(files, added->name);
    if (first != added)
        return fnc_fail("%s and %s would both become %s", first->source, source, added->name);
    if (kind == DECK_TEMPLATE || kind == DECK_COPY)
        FNC_TRY(read_file(added));
    return kind == DECK_TEMPLATE ? pattern_check(added->content, reader->plan, reader->run) : 0;
}

static const char *last_part(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static int add_link(deck_reader *reader, const char *path) {
    char typed[PATH_MAX], target[PATH_MAX];
    if (!realpath(path, target))
        return fnc_fail("cannot link to %s: %s", path, strerror(errno));
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    snprintf(typed, sizeof typed, "%.*s", (int)length, path);
    const char *name = last_part(typed);
    return add_item(reader, DECK_LINK, name[strspn(name, ".")] ? name : last_part(target), target);
}

/* A link within the tree leads to the case's own copy, and one out of it to where it led. */
static int add_trees_link(deck_reader *reader, const char *name, const char *path) {
    char target[PATH_MAX] = "", real[PATH_MAX];
    if (readlink(path, target, sizeof target - 1) < 0)
        return fnc_fail("cannot read %s: %s", path, strerror(errno));
    size_t length = strlen(reader->root);
    bool leads_out =
        realpath(path, real) && (strncmp(real, reader->root, length) != 0 || real[length] != '/');
    return add_item(reader, DECK_LINK, name, leads_out ? real : target);
}

static bool is_results_folder(const deck_reader *reader, const char *path,
                              const struct stat *facts) {
    char mark[2 * PATH_MAX + 32];
    snprintf(mark, sizeof mark, "%s/cases/.funcentric", path);
    struct stat out;
    return access(mark, F_OK) == 0 || (stat(reader->run->out, &out) == 0 &&
                                       out.st_dev == facts->st_dev && out.st_ino == facts->st_ino);
}

/* Adds one entry of the tree. What a trial by hand left beside NAME.in as NAME gives way to it. */
static int add_entry(deck_reader *reader, const char *tree, const char *name) {
    char path[2 * PATH_MAX], template[sizeof path + 4];
    snprintf(path, sizeof path, "%s/%s", tree, name);
    snprintf(template, sizeof template, "%s.in", path);
    struct stat facts;
    if (length_without_in(name) < strlen(name) && stat(path, &facts) == 0 && S_ISREG(facts.st_mode))
        return access(template, F_OK) == 0 ? 0 : add_item(reader, DECK_TEMPLATE, name, path);
    if (lstat(path, &facts))
        return fnc_fail("cannot read %s: %s", path, strerror(errno));
    if (S_ISDIR(facts.st_mode))
        return is_results_folder(reader, path, &facts) ? 0
                                                       : add_item(reader, DECK_FOLDER, name, path);
    if (access(template, F_OK) == 0)
        return 0;
    if (S_ISLNK(facts.st_mode))
        return add_trees_link(reader, name, path);
    return S_ISREG(facts.st_mode) ? add_item(reader, DECK_COPY, name, path)
                                  : fnc_fail("cannot copy %s, which is not an ordinary file", path);
}

static int is_wanted(const struct dirent *entry) {
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0 &&
           strcmp(entry->d_name, ".git") != 0;
}

/* `folder` is "" for the top. */
static int add_entries(deck_reader *reader, const char *tree, const char *folder) {
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s/%s", tree, folder);
    struct dirent **entries;
    int count = scandir(name, &entries, is_wanted, alphasort), status = 0;
    if (count < 0)
        return fnc_fail("cannot read the folder %s: %s", name, strerror(errno));
    for (int i = 0; i < count; i++) {
        snprintf(name, sizeof name, "%s%s%s", folder, *folder ? "/" : "", entries[i]->d_name);
        status = status ? status : add_entry(reader, tree, name);
        free(entries[i]);
    }
    free(entries);
    return status;
}

static int add_tree(deck_reader *reader, const char *tree) {
    char out[PATH_MAX];
    if (!realpath(tree, reader->root))
        return fnc_fail("cannot read the folder %s: %s", tree, strerror(errno));
    if (realpath(reader->run->out, out) && strcmp(out, reader->root) == 0)
        return fnc_fail("--case-folder and --out cannot be the same folder");
    const deck *files = reader->files;
    FNC_TRY(add_entries(reader, tree, ""));
    for (size_t i = 0; i < files->count; i++)
        if (files->items[i].kind == DECK_FOLDER)
            FNC_TRY(add_entries(reader, tree, files->items[i].name));
    return 0;
}

int deck_read(deck *files, const deck_sources *sources, const study *plan, run_context *run) {
    deck_reader reader = {.files = files, .plan = plan, .run = run};
    *files = (deck){0};
    if (sources->tree)
        FNC_TRY(add_tree(&reader, sources->tree));
    for (size_t i = 0; i < sources->templates.count; i++) {
        const char *path = sources->templates.words[i];
        FNC_TRY(add_item(&reader, DECK_TEMPLATE, last_part(path), path));
    }
    for (size_t i = 0; i < sources->links.count; i++)
        FNC_TRY(add_link(&reader, sources->links.words[i]));
    return 0;
}
