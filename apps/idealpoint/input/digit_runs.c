/* Lines that hold a name and then a digit for each vote, with nothing between the digits. */
#include "reader.h"

#include <string.h>

/* Fewer could be an id or a count at the end of an ordinary table. */
enum { LEAST_VOTES = 8 };

typedef struct run_line {
    const char *start, *end; /* without the blanks that follow */
    size_t digits, characters;
    bool is_skipped;
} run_line;

static run_line take_line(const char **rest) {
    run_line line = {.start = *rest, .end = strchrnul(*rest, '\n')};
    *rest = line.end + (*line.end != '\0');
    while (line.end > line.start && strchr(" \t", line.end[-1]))
        line.end--;
    line.is_skipped = line.end == line.start || *line.start == '#';
    for (const char *at = line.start; at < line.end; line.characters++) {
        int32_t character = text_take_character(&at);
        line.digits = character >= '0' && character <= '9' ? line.digits + 1 : 0;
    }
    return line;
}

/* A label may end in a digit only if all lines are equally long. 0: this is another layout. */
static size_t count_votes(const text *source) {
    size_t least = SIZE_MAX, most = 0, length = 0, lines = 0;
    bool is_aligned = true;
    for (const char *rest = source->data; *rest;) {
        run_line line = take_line(&rest);
        if (line.is_skipped)
            continue;
        if (line.digits < LEAST_VOTES || line.digits == line.characters ||
            strchr(",;|", *(line.end - line.digits - 1)))
            return 0;
        is_aligned &= lines++ == 0 || line.characters == length;
        length = line.characters;
        least = line.digits < least ? line.digits : least;
        most = line.digits > most ? line.digits : most;
    }
    return lines > 1 && (is_aligned || least == most) ? least : 0;
}

int digit_runs_to_csv(const text *source, text *csv) {
    *csv = (text){.name = source->name, .delimiter = ','};
    memcpy(csv->encoding, source->encoding, sizeof csv->encoding);
    size_t votes = count_votes(source);
    if (votes == 0)
        return 0;
    FILE *stream = open_memstream(&csv->data, &csv->size);
    if (!stream)
        return INPUT_NO_MEMORY(source->name);
    for (const char *rest = source->data; *rest; fputc('\n', stream)) {
        run_line line = take_line(&rest);
        if (line.is_skipped)
            continue;
        fputc('"', stream);
        for (const char *at = line.start; at < line.end - votes; at++)
            fprintf(stream, *at == '"' ? "%c\"" : "%c", *at);
        fputc('"', stream);
        for (const char *at = line.end - votes; at < line.end; at++)
            fprintf(stream, ",%c", *at);
    }
    return fclose(stream) ? INPUT_NO_MEMORY(source->name) : 0;
}
