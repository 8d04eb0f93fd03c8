#include "outcome.h"

#include <funcentric.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *outcome_to_text(const outcome *ending) {
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return NULL;
    fprintf(stream, "%s\n%.6f\n%.*s\n", ending->status, ending->seconds,
            (int)strcspn(ending->remark, "\n"), ending->remark);
    const char *name;
    json_t *value;
    json_object_foreach(ending->outputs, name, value) {
        fprintf(stream, "%s=%s\n", name, json_string_value(value));
    }
    bool failed = ferror(stream);
    if (fclose(stream) == 0 && !failed)
        return text;
    free(text);
    return NULL;
}

char *outcome_text_of_loss(const char *reason) {
    outcome lost = {STATUS_ERROR, .seconds = NAN};
    snprintf(lost.remark, sizeof lost.remark, "the process that watched over it was lost: %s",
             reason);
    return outcome_to_text(&lost);
}

static const char *next_line(const char *text) {
    text = strchrnul(text, '\n');
    return text + (*text != '\0');
}

static const char *copy_line(char *line, size_t size, const char *text) {
    snprintf(line, size, "%.*s", (int)strcspn(text, "\n"), text);
    return next_line(text);
}

const char *outcome_read_head(const char *text, outcome *ending) {
    text = copy_line(ending->status, sizeof ending->status, text);
    ending->seconds = strtod(text, NULL);
    return copy_line(ending->remark, sizeof ending->remark, next_line(text));
}

int outcome_from_text(const char *text, outcome *ending) {
    text = outcome_read_head(text, ending);
    ending->outputs = json_object();
    char *lines = strdup(text), *rest = lines;
    bool failed = !ending->outputs || !lines;
    while (!failed && rest && *rest) {
        char *value = strsep(&rest, "\n"), *name = strsep(&value, "=");
        failed = json_object_set_new_nocheck(ending->outputs, name,
                                             json_string_nocheck(value ? value : ""));
    }
    free(lines);
    return failed ? fnc_fail("out of memory") : 0;
}

bool outcome_text_is_ok(const char *text) {
    return strncmp(text, STATUS_OK "\n", strlen(STATUS_OK "\n")) == 0;
}

bool outcome_text_is_skipped(const char *text) {
    return strncmp(text, STATUS_SKIPPED "\n", strlen(STATUS_SKIPPED "\n")) == 0;
}
