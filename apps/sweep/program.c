#include "program.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static pattern word_pattern(const program *swept, size_t position) {
    const char *word = swept->line.words[position];
    return (pattern){word, strlen(word), NULL};
}

static const template_file *find_template(const program *swept, const char *path) {
    const char *name = strncmp(path, "./", 2) == 0 ? path + 2 : path;
    for (size_t i = 0; i < swept->template_count; i++)
        if (strcmp(swept->templates[i].name, name) == 0)
            return &swept->templates[i];
    return NULL;
}

/* Byte for byte, since the program and not we will read it. */
static int read_template(template_file *added, const char *path) {
    FILE *file = fopen(path, "re");
    if (!file)
        return fnc_fail("cannot read the template %s: %s", path, strerror(errno));
    char *bytes = NULL, block[BUFSIZ];
    size_t size = 0;
    FILE *copy = open_memstream(&bytes, &size);
    bool whole = copy != NULL;
    while (whole && !feof(file)) {
        size_t got = fread(block, 1, sizeof block, file);
        whole = !ferror(file) && fwrite(block, 1, got, copy) == got;
    }
    int cause = errno;
    struct stat facts;
    added->mode = fstat(fileno(file), &facts) == 0 && facts.st_mode & S_IXUSR ? 0777 : 0666;
    fclose(file);
    whole = copy && fclose(copy) == 0 && whole;
    added->source = (pattern){bytes, size, path};
    if (!whole)
        return fnc_fail("cannot read the template %s: %s", path, strerror(cause));
    if (size >= 2 && (memcmp(bytes, "\xff\xfe", 2) == 0 || memcmp(bytes, "\xfe\xff", 2) == 0))
        return fnc_fail("%s: a template cannot be UTF-16; save it as UTF-8", path);
    return 0;
}

static int add_template(program *swept, const study *plan, const char *path) {
    template_file *added = &swept->templates[swept->template_count];
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    int length = (int)strlen(name);
    if (length > 3 && strcmp(name + length - 3, ".in") == 0)
        length -= 3;
    snprintf(added->name, sizeof added->name, "%.*s", length, name);
    if (find_template(swept, added->name))
        return fnc_fail("two templates would both become %s", added->name);
    swept->template_count++;
    return read_template(added, path) ? FNC_ERROR_ARGUMENT : pattern_check(added->source, plan);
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
        const template_file *script = find_template(swept, word);
        if (script && !(script->mode & S_IXUSR))
            return fnc_fail("cannot run %s: its template %s is not executable", word,
                            script->source.file);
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
    if (is_executable(word) || find_template(swept, word))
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
    for (int64_t index = 0; index < plan->cases && !status; index++) {
        char path[PATH_MAX], *word = pattern_fill(first, plan, index, NULL);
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
    for (size_t i = 0; i < swept->template_count; i++)
        if (pattern_uses(swept->templates[i].source, plan, name))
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
    for (size_t i = 1; i < swept->line.count && swept->template_count; i++) {
        const char *word = swept->line.words[i];
        struct stat facts;
        if (*word != '/' && !find_template(swept, word) && stat(word, &facts) == 0 &&
            S_ISREG(facts.st_mode))
            run_warn(run, "cases run in their own folders, so to read %s write \"$PWD/%s\"", word,
                     word);
    }
}

int program_prepare(program *swept, run_context *run, const study *plan, word_list line,
                    word_list templates) {
    *swept = (program){line, .templates = calloc(templates.count + 1, sizeof *swept->templates)};
    int status = swept->templates ? 0 : INPUT_FAIL("out of memory");
    for (size_t i = 0; i < line.count && !status; i++)
        status = pattern_check(word_pattern(swept, i), plan);
    for (size_t i = 0; i < templates.count && !status; i++)
        status = add_template(swept, plan, templates.words[i]);
    if (!status)
        status = check_executables(swept, plan);
    if (!status)
        warn_of_likely_slips(swept, run, plan);
    return status;
}

void program_free(program *swept) {
    for (size_t i = 0; i < swept->template_count; i++)
        free((char *)swept->templates[i].source.text);
    free(swept->templates);
}

char **program_arguments(const program *swept, const study *plan, int64_t index) {
    char **arguments = calloc(swept->line.count + 1, sizeof *arguments);
    if (!arguments)
        fnc_fail("out of memory");
    for (size_t i = 0; arguments && i < swept->line.count; i++) {
        if (!(arguments[i] = pattern_fill(word_pattern(swept, i), plan, index, NULL))) {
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

int program_print(const program *swept, const study *plan, int64_t index, FILE *stream) {
    char **arguments = program_arguments(swept, plan, index);
    if (!arguments)
        return FNC_ERROR_MEMORY;
    for (char **argument = arguments; *argument; argument++) {
        print_quoted(*argument, stream);
        fputc(argument[1] ? ' ' : '\n', stream);
    }
    program_free_arguments(arguments);
    return 0;
}
