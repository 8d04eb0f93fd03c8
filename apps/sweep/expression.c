#include "expression.h"

#include <funcentric.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static void put_escape(FILE *posix, char letter, bool in_brackets) {
    const char *set = letter == 'd'   ? "0-9"
                      : letter == 's' ? "[:space:]"
                      : letter == 'w' ? "[:alnum:]_"
                      : letter == 't' ? "\t"
                                      : NULL;
    if (set)
        fprintf(posix, in_brackets ? "%s" : "[%s]", set);
    else if (in_brackets)
        fprintf(posix, "[.%c.]", letter);
    else if (letter == 'D')
        fputs("[^0-9]", posix);
    else
        fprintf(posix, "\\%c", letter);
}

/* Returns false at what POSIX would read in another sense than Python does. */
static bool translate(const char *text, FILE *posix) {
    const char *first_in_brackets = NULL;
    for (const char *at = text; *at; at++) {
        if (*at == '\\' && at[1]) {
            put_escape(posix, *++at, first_in_brackets);
            continue;
        }
        const char *class_end =
            first_in_brackets && strncmp(at, "[:", 2) == 0 ? strstr(at, ":]") : NULL;
        if (class_end) {
            fwrite(at, 1, class_end + 1 - at, posix);
            at = class_end + 1;
        } else if (first_in_brackets) {
            first_in_brackets = *at == ']' && at > first_in_brackets ? NULL : first_in_brackets;
        } else if (*at == '[') {
            first_in_brackets = at + 1 + (at[1] == '^');
        } else if (strchr("(*+?}", *at) && at[1] == '?') {
            return false;
        }
        fputc(*at, posix);
    }
    return true;
}

int expression_compile(regex_t *compiled, const char *text) {
    char *translated = NULL, cause[128];
    size_t size;
    FILE *posix = open_memstream(&translated, &size);
    if (!posix)
        return fnc_fail("out of memory");
    bool is_posix = translate(text, posix);
    int error = fclose(posix) ? REG_ESPACE
                : is_posix    ? regcomp(compiled, translated, REG_EXTENDED)
                              : 0;
    free(translated);
    if (!is_posix)
        return fnc_fail("the expression is POSIX's kind, which has no (?...) and no lazy *? or +?");
    if (error)
        regerror(error, compiled, cause, sizeof cause);
    return error ? fnc_fail("the expression is wrong: %s", cause) : 0;
}

char *expression_last_match(const regex_t *compiled, FILE *file) {
    char line[1 << 16], *found = NULL;
    while (fgets(line, sizeof line, file)) {
        size_t length = strlen(line);
        while (length > 0 && (line[length - 1] == '\n' || line[length - 1] == '\r'))
            line[--length] = '\0';
        regmatch_t match[2];
        for (const char *rest = line;
             *rest && regexec(compiled, rest, 2, match, rest > line ? REG_NOTBOL : 0) == 0;
             rest += match[0].rm_eo > 0 ? match[0].rm_eo : 1) {
            regmatch_t group = match[compiled->re_nsub > 0];
            if (group.rm_eo > group.rm_so) {
                free(found);
                found = strndup(rest + group.rm_so, group.rm_eo - group.rm_so);
            }
        }
    }
    return found;
}
