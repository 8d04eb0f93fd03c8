/* Tells the delimiter by trying each on the first rows: the right one gives rows of one width. */
#include "number.h"
#include "records.h"

#include <string.h>

static const struct {
    char character;
    const char *name, *description;
} delimiters[] = {{'\t', "tab", "tab-separated"},    {';', "semicolon", "semicolon-separated"},
                  {',', "comma", "comma-separated"}, {'|', "bar", "bar-separated"},
                  {' ', "space", "space-separated"}, {TABLE_ONE_COLUMN, "none", "one column"}};
enum { NAMED = sizeof delimiters / sizeof *delimiters, TRIED = NAMED - 1 };

typedef struct trial {
    char delimiter;
    size_t rows, width, agreeing;
    bool decimal_commas; /* its cells hold commas, and only as decimal marks */
    bool lone_heading;   /* one word stands above rows that show no header of their own */
    bool single_numbers; /* each row is also one number with a decimal comma */
} trial;

const char *table_delimiter_description(char delimiter) {
    for (size_t i = 0; i < NAMED; i++)
        if (delimiters[i].character == delimiter)
            return delimiters[i].description;
    return "delimited";
}

char delimiter_declared(const text *source) {
    const char *data = source->data;
    bool declared = source->size > 5 && strncmp(data, "sep=", 4) == 0 && data[5] == '\n';
    return declared && data[4] != '"' ? data[4] : '\0';
}

static int parse_name(const char *name, char *delimiter) {
    *delimiter = strcmp(name, "\\t") == 0 ? '\t' : strlen(name) == 1 ? name[0] : '\0';
    for (size_t i = 0; i < NAMED; i++)
        if (text_compare(name, delimiters[i].name) == 0)
            *delimiter = delimiters[i].character;
    if (!*delimiter || *delimiter == '"' || (unsigned char)*delimiter >= 0x80)
        return INPUT_FAIL("--delimiter: \"%s\" is not comma, semicolon, tab, space, bar, none or "
                          "one character",
                          name);
    return 0;
}

static void study(const records *split, trial *result) {
    size_t decimal = 0, other = 0, lone_words = 0;
    result->rows = split->count;
    result->width = records_usual_width(split, &result->agreeing);
    result->single_numbers = result->delimiter == ',' && result->width == 2;
    for (size_t row = 0; row < split->count; row++) {
        lone_words += split->rows[row].width == 1 && records_row(split, row)[0][0] != '#';
        if (split->rows[row].width != result->width)
            continue;
        char **cells = records_row(split, row);
        for (size_t i = 0; i < result->width; i++) {
            bool number = number_parse(cells[i], true, NULL);
            decimal += number && strchr(cells[i], ',');
            other += !number && strchr(cells[i], ',');
            result->single_numbers &= number && !strchr(cells[i], '.');
        }
    }
    bool spaces = result->delimiter == ' ';
    if (spaces && lone_words > result->agreeing)
        result->agreeing = 0;
    result->decimal_commas = decimal && !other;
    result->lone_heading =
        split->count > 1 && split->rows[0].width == 1 && !strpbrk(split->cells[0], " #") &&
        (spaces || !split->rows[1].after_blank) && !records_look_like_header(split, 1);
}

static int try_delimiter(const text *source, char delimiter, trial *result) {
    *result = (trial){.delimiter = delimiter, .width = 1};
    if (!strchr(source->data, delimiter))
        return 0;
    records split;
    int status = records_split(source, delimiter, true, &split);
    if (!status)
        study(&split, result);
    records_release(&split);
    return status;
}

/* Positive if the challenger explains the text better, and 0 if nothing tells the two apart. */
static int compare(const trial *challenger, const trial *best) {
    if (!challenger->agreeing)
        return -1;
    if (challenger->delimiter == ' ') {
        /* Spaces also stand in names, titles and padding, so they need more than a majority. */
        if (best->delimiter == ',' && challenger->decimal_commas)
            return challenger->agreeing >= best->agreeing ? 1 : -1;
        bool rival = best->agreeing > 1 && 2 * best->agreeing >= best->rows;
        return !rival && challenger->agreeing > best->agreeing ? 1 : -1;
    }
    if (challenger->agreeing != best->agreeing)
        return challenger->agreeing > best->agreeing ? 1 : -1;
    if (challenger->delimiter == ',' && best->decimal_commas)
        return -1;
    return (challenger->width > best->width) - (challenger->width < best->width);
}

int delimiter_choose(const text *source, const table_options *options, char *delimiter) {
    if ((*delimiter = source->delimiter))
        return 0;
    if (options->delimiter)
        return parse_name(options->delimiter, delimiter);
    *delimiter = delimiter_declared(source);
    if (*delimiter)
        return 0;
    trial best = {.delimiter = TABLE_ONE_COLUMN, .width = 1};
    char tied = '\0';
    for (size_t i = 0; i < TRIED; i++) {
        trial next;
        int status = try_delimiter(source, delimiters[i].character, &next);
        if (status)
            return status;
        int order = compare(&next, &best);
        if (order >= 0)
            tied = order == 0 ? best.delimiter : '\0';
        if (order >= 0)
            best = next;
    }
    if (tied)
        return INPUT_FAIL("%s: it could be %s or %s; say which with --delimiter", source->name,
                          table_delimiter_description(tied),
                          table_delimiter_description(best.delimiter));
    *delimiter = best.delimiter;
    if (!best.lone_heading || options->several_columns)
        return 0;
    if (best.delimiter != ' ' && !best.single_numbers && 2 * best.agreeing > best.rows)
        return INPUT_FAIL("%s: the first line could be a title, or the heading of a single column; "
                          "say which with --delimiter '%c' or --delimiter none",
                          source->name, best.delimiter);
    *delimiter = TABLE_ONE_COLUMN;
    return 0;
}
