#include "program.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static pattern word_pattern(const program *swept, size_t position) {
    return pattern_of_argument(swept->line.words[position]);
}

static bool is_executable(const char *path) {
    struct stat facts;
    if (stat(path, &facts) || access(path, X_OK))
        return false;
    errno = S_ISDIR(facts.st_mode) ? EISDIR : EACCES;
    return S_ISREG(facts.st_mode);
}

/* Symbolic links stay, since a program may act on the name it was called by. */
static bool try_path(char path[PATH_MAX], const char *folder, int length, const char *name) {
    char here[PATH_MAX] = "";
    bool absolute = (length ? folder : name)[0] == '/';
    if (!absolute && !getcwd(here, sizeof here))
        return false;
    errno = ENAMETOOLONG;
    return snprintf(path, PATH_MAX, "%s%s%.*s%s%s", here, absolute ? "" : "/", length, folder,
                    length ? "/" : "", name) < PATH_MAX &&
           is_executable(path);
}

int program_locate(const program *swept, const char *word, char path[PATH_MAX]) {
    if (strchr(word, '/')) {
        const deck_item *script = deck_find(&swept->files, word);
        if (script && script->kind != DECK_LINK && !(script->facts.st_mode & S_IXUSR))
            return fnc_fail("cannot run %s: %s is not executable", word, script->source);
        if (script)
            snprintf(path, PATH_MAX, "%s", word);
        else if (!try_path(path, "", 0, word))
            return fnc_fail("cannot run %s: %s", word, strerror(errno));
        return 0;
    }
    const char *folders = getenv("PATH");
    for (const char *next = folders ? folders : "/usr/bin:/bin"; *word; next++) {
        int length = (int)strcspn(next, ":");
        if (try_path(path, next, length, word))
            return 0;
        next += length;
        if (!*next)
            break;
    }
    if (is_executable(word) || deck_find(&swept->files, word))
        return fnc_fail("cannot find the program '%s' in PATH; write ./%s", word, word);
    return fnc_fail("cannot find the program '%s' in PATH%s", word,
                    strchr(word, ' ') ? "; there is no shell, so give each word apart" : "");
}

static int check_executables(program *swept, const study *plan) {
    pattern first = word_pattern(swept, 0);
    if (!strchr(first.text, '{'))
        return program_locate(swept, first.text, swept->path);
    json_t *seen = json_object();
    int status = 0;
    for (int64_t position = 0; position < plan->cases && !status; position++) {
        char path[PATH_MAX], *packed = study_pack(plan, position, &(size_t){0});
        char *word =
            packed ? pattern_fill(first, plan, (case_values){position, 0, packed}, NULL) : NULL;
        free(packed);
        if (!word) {
            status = FNC_ERROR_MEMORY;
        } else if (!json_object_get(seen, word)) {
            status = program_locate(swept, word, path);
            json_object_set_new_nocheck(seen, word, json_true());
        }
        free(word);
    }
    json_decref(seen);
    return status;
}

static bool uses(const program *swept, const study *plan, const char *name) {
    for (size_t i = 0; i < swept->line.count; i++)
        if (pattern_uses(word_pattern(swept, i), plan, name))
            return true;
    for (size_t i = 0; i < swept->files.count; i++)
        if (swept->files.items[i].kind == DECK_TEMPLATE &&
            pattern_uses(swept->files.items[i].content, plan, name))
            return true;
    return false;
}

static void warn_of_likely_slips(const program *swept, run_context *run, const study *plan) {
    bool cases_differ_anyway = uses(swept, plan, "seed") || uses(swept, plan, "index");
    for (size_t i = 0; i < plan->parameter_count && !cases_differ_anyway; i++) {
        const parameter *varied = &plan->parameters[i];
        if (!varied->from_table && !uses(swept, plan, varied->name))
            run_warn(run, "no argument or template holds {%s}", varied->name);
    }
    for (size_t i = 1; i < swept->line.count && swept->in_own_folders; i++) {
        const char *word = swept->line.words[i];
        struct stat facts;
        if (*word != '/' && !deck_find(&swept->files, word) && stat(word, &facts) == 0 &&
            S_ISREG(facts.st_mode))
            run_warn(
                run,
                "cases run in their own folders, so to read %s write \"$PWD/%s\", or add --link %s",
                word, word, word);
    }
}

int program_prepare(program *swept, run_context *run, const study *plan) {
    for (size_t i = 0; i < swept->line.count; i++)
        FNC_TRY(pattern_check(word_pattern(swept, i), plan, run));
    FNC_TRY(check_executables(swept, plan));
    warn_of_likely_slips(swept, run, plan);
    return 0;
}

char **program_arguments(const program *swept, const study *plan, case_values given) {
    char **arguments = calloc(swept->line.count + 1, sizeof *arguments);
    if (!arguments)
        fnc_fail("out of memory");
    for (size_t i = 0; arguments && i < swept->line.count; i++) {
        if (!(arguments[i] = pattern_fill(word_pattern(swept, i), plan, given, NULL))) {
            program_free_arguments(arguments);
            return NULL;
        }
    }
    return arguments;
}

void program_free_arguments(char **arguments) {
    for (char **argument = arguments; argument && *argument; argument++)
        free(*argument);
    free(arguments);
}

static void print_quoted(const char *word, FILE *stream) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=.,:/@%";
    const char *quote = *word && !word[strspn(word, plain)] ? "" : "'";
    fputs(quote, stream);
    for (; *word; word++) {
        if (*word == '\'')
            fputs("'\\''", stream);
        else
            fputc(*word, stream);
    }
    fputs(quote, stream);
}

int program_print(const program *swept, const study *plan, case_values given, FILE *stream) {
    char **arguments = program_arguments(swept, plan, given);
    if (!arguments)
        return FNC_ERROR_MEMORY;
    for (char **argument = arguments; *argument; argument++) {
        print_quoted(*argument, stream);
        fputc(argument[1] ? ' ' : '\n', stream);
    }
    program_free_arguments(arguments);
    return 0;
}
