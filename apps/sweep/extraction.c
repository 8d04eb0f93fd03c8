#include "extraction.h"

#include "expression.h"
#include "json_outputs.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static int read_extract(extraction *added, const char *word) {
    size_t length = study_name_length(word, ".-");
    const char *file = word + length + 1,
               *colon = length && word[length] == '=' ? strchr(file, ':') : NULL;
    /* The colon of a format is in braces. */
    while (colon && colon[1] == '%' && memchr(file, '{', colon - file))
        colon = strchr(colon + 1, ':');
    if (!colon || !colon[1])
        return fnc_fail("write NAME=FILE:REGEX, or NAME=:REGEX for standard output");
    added->name = strndup(word, length);
    added->file = strndup(file, colon - file);
    if (!added->name || !added->file)
        return fnc_fail("out of memory");
    FNC_TRY(expression_compile(&added->expression, colon + 1));
    added->is_compiled = true;
    return 0;
}

static int check_name_is_new(const extractions *wanted, const extraction *added) {
    for (const extraction *other = wanted->all; other < added; other++)
        if (other->name && strcmp(other->name, added->name) == 0)
            return fnc_fail("an earlier --extract has this name");
    return 0;
}

int extractions_read(extractions *wanted, word_list extracts, word_list json_files,
                     const study *plan, run_context *run) {
    *wanted =
        (extractions){.all = calloc(extracts.count + json_files.count + 1, sizeof *wanted->all)};
    if (!wanted->all)
        return fnc_fail("out of memory");
    for (size_t i = 0; i < json_files.count; i++) {
        const char *word = json_files.words[i];
        if (!(wanted->all[wanted->count++].file = strdup(strcmp(word, "-") ? word : "")))
            return fnc_fail("out of memory");
    }
    for (size_t i = 0; i < extracts.count; i++) {
        extraction *added = &wanted->all[wanted->count++];
        if (read_extract(added, extracts.words[i]) || check_name_is_new(wanted, added)) {
            char cause[256];
            snprintf(cause, sizeof cause, "%s", fnc_error_message());
            return fnc_fail("--extract %.200s: %s", extracts.words[i], cause);
        }
    }
    for (size_t i = 0; i < wanted->count; i++) {
        wanted->need_files |= wanted->all[i].file[0] != '\0';
        FNC_TRY(pattern_check(pattern_of_argument(wanted->all[i].file), plan, run));
    }
    return 0;
}

void extractions_free(extractions *wanted) {
    for (size_t i = 0; i < wanted->count; i++) {
        free(wanted->all[i].name);
        free(wanted->all[i].file);
        if (wanted->all[i].is_compiled)
            regfree(&wanted->all[i].expression);
    }
    free(wanted->all);
}

/* A file from an earlier attempt must not pass for this one's. Its time is set back, so that even
 * a coarse clock shows whether it is written again. */
static struct timespec mark_as_earlier(const char *path) {
    enum { SECONDS_BACK = 2 };
    struct stat facts;
    if (lstat(path, &facts) || !S_ISREG(facts.st_mode))
        return (struct timespec){0};
    facts.st_mtim.tv_sec -= SECONDS_BACK;
    utimensat(AT_FDCWD, path, (struct timespec[]){facts.st_atim, facts.st_mtim}, 0);
    return stat(path, &facts) ? (struct timespec){0} : facts.st_mtim;
}

int extraction_files_find(extraction_files *files, const extractions *wanted, const study *plan,
                          case_values given, const char *folder) {
    *files = (extraction_files){.all = calloc(wanted->count + 1, sizeof *files->all)};
    for (; files->all && files->count < wanted->count; files->count++) {
        char *name =
            pattern_fill(pattern_of_argument(wanted->all[files->count].file), plan, given, NULL);
        char **path = &files->all[files->count].path;
        if (name && *name && *name != '/') {
            *path = asprintf(path, "%s/%s", folder, name) < 0 ? NULL : *path;
            free(name);
        } else {
            *path = name;
        }
        if (!*path)
            return fnc_fail("out of memory");
    }
    for (size_t i = 0; i < files->count; i++) {
        size_t first = 0;
        while (strcmp(files->all[first].path, files->all[i].path) != 0)
            first++;
        files->all[i].earlier =
            first < i ? files->all[first].earlier : mark_as_earlier(files->all[i].path);
    }
    return files->all ? 0 : fnc_fail("out of memory");
}

void extraction_files_free(extraction_files *files) {
    for (size_t i = 0; i < files->count; i++)
        free(files->all[i].path);
    free(files->all);
}

static FILE *open_if_new(const struct extraction_file *source) {
    struct stat facts;
    if (stat(source->path, &facts) || !S_ISREG(facts.st_mode) ||
        (source->earlier.tv_sec && facts.st_mtim.tv_sec == source->earlier.tv_sec &&
         facts.st_mtim.tv_nsec == source->earlier.tv_nsec))
        return NULL;
    return fopen(source->path, "re");
}

/* Returns NULL, or what is wrong with the file. */
static const char *extract(const extraction *one, FILE *file, json_t *outputs) {
    if (!one->name)
        return json_outputs_read(file, outputs);
    char *found = expression_last_match(&one->expression, file);
    const char *fault = !found ? "has no match"
                        : capture_set_output(outputs, one->name, text_trim(found))
                            ? NULL
                            : "gives more outputs than results.csv takes";
    free(found);
    return fault;
}

void extractions_apply(const extractions *wanted, const extraction_files *files, capture *printed,
                       outcome *ending) {
    for (size_t i = 0; i < files->count; i++) {
        const extraction *one = &wanted->all[i];
        const char *path = files->all[i].path;
        if (one->name)
            capture_set_output(ending->outputs, one->name, (char[]){""});
        FILE *file = *path ? open_if_new(&files->all[i]) : capture_reopen(printed);
        const char *fault = file ? extract(one, file, ending->outputs) : "was not written";
        if (file)
            fclose(file);
        if (fault && !ending->remark[0] && strcmp(ending->status, STATUS_OK) == 0)
            snprintf(ending->remark, sizeof ending->remark, "%.100s is missing: %.300s %s",
                     one->name ? one->name : "the JSON", *path ? path : "its standard output",
                     fault);
    }
}
