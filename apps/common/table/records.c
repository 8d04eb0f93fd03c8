#include "records.h"

#include "number.h"

#include <csv.h>
#include <stdlib.h>
#include <string.h>

static bool separates(char character, char delimiter) {
    return character == delimiter || (delimiter == ' ' && character == '\t');
}

static const char *skip_padding(const char *at, char delimiter) {
    while ((*at == ' ' || *at == '\t') && !separates(*at, delimiter))
        at++;
    return at;
}

/* Where the cell that starts here ends, or NULL if its quotes do not close there. libcsv's strict
 * mode would refuse an inch mark in a bare cell, and its lenient mode would swallow later rows. */
static const char *cell_end(const char *at, char delimiter) {
    at = skip_padding(at, delimiter);
    if (*at != '"') {
        while (*at && *at != '\n' && !separates(*at, delimiter))
            at++;
        return at;
    }
    do {
        at = strchr(at + 1, '"');
        if (!at)
            return NULL;
    } while (*++at == '"');
    at = skip_padding(at, delimiter);
    return !*at || *at == '\n' || separates(*at, delimiter) ? at : NULL;
}

static void store_cell(void *cell, size_t size, void *context) {
    records *split = context;
    if (split->cell_count == split->cell_capacity) {
        size_t capacity = split->cell_capacity * 3 / 2 + 256;
        char **cells = reallocarray(split->cells, capacity, sizeof *cells);
        if (!cells) {
            split->out_of_memory = true;
            return;
        }
        split->cells = cells;
        split->cell_capacity = capacity;
    }
    char *copy = split->storage + split->stored;
    if (size)
        memcpy(copy, cell, size);
    copy[size] = '\0';
    split->stored += size + 1;
    split->cells[split->cell_count++] = copy;
}

/* Stores the cells of one row and returns its end, or NULL if it is badly quoted. */
static const char *split_row(const char *at, char delimiter, struct csv_parser *parser,
                             records *split) {
    for (size_t cells = 0; split->cell_count <= TABLE_MAX_CELLS; at++, cells++) {
        if (delimiter == ' ')
            at += strspn(at, " \t");
        const char *end = cell_end(at, delimiter);
        if (!end)
            return NULL;
        bool last = !*end || *end == '\n';
        size_t size = end - at;
        if (skip_padding(at, delimiter) != end) {
            split->out_of_memory |= csv_parse(parser, at, size, store_cell, NULL, split) != size;
            csv_fini(parser, store_cell, NULL, split);
        } else if (!last || (cells && delimiter != ' ')) {
            store_cell(NULL, 0, split);
        }
        at = end;
        if (last)
            break;
    }
    return at;
}

/* A lone empty cell was written as "", which is how a table of one column holds one. */
static bool is_blank(const records *split, const record *row) {
    for (size_t i = 0; i < row->width; i++)
        if (*split->cells[row->first + i])
            return false;
    return row->width != 1;
}

static void store_row(records *split, record row) {
    if (split->count == split->row_capacity) {
        size_t capacity = split->row_capacity * 3 / 2 + 64;
        record *rows = reallocarray(split->rows, capacity, sizeof *rows);
        if (!rows) {
            split->out_of_memory = true;
            return;
        }
        split->rows = rows;
        split->row_capacity = capacity;
    }
    split->rows[split->count++] = row;
}

static int split_rows(const text *source, char delimiter, bool sample, struct csv_parser *parser,
                      records *split) {
    bool declared = delimiter_declared(source);
    const char *at = declared ? strchr(source->data, '\n') + 1 : source->data;
    record row = {.line = 1 + declared};
    while (*at && !(sample && split->count == RECORDS_SAMPLE)) {
        size_t stored = split->stored;
        row.first = split->cell_count;
        const char *end = split_row(at, delimiter, parser, split);
        if (!end && !sample)
            return INPUT_FAIL("%s:%zu: a quoted cell does not end with a quote and a delimiter; "
                              "write a quote inside a cell as \"\"",
                              source->name, row.line);
        if (split->cell_count > TABLE_MAX_CELLS)
            return INPUT_FAIL("%s:%zu: the table passes the limit of %d cells", source->name,
                              row.line, TABLE_MAX_CELLS);
        row.width = end ? split->cell_count - row.first : 0;
        bool blank = is_blank(split, &row);
        if (blank) {
            split->cell_count = row.first;
            split->stored = stored;
        } else {
            store_row(split, row);
        }
        if (split->out_of_memory)
            return INPUT_NO_MEMORY(source->name);
        row.after_blank = blank;
        end = end ? end : strchrnul(at, '\n');
        for (end += *end != '\0'; at < end; at++)
            row.line += *at == '\n';
    }
    return 0;
}

int records_split(const text *source, char delimiter, bool sample, records *result) {
    /* Each cell's NUL takes the place of its delimiter. */
    *result = (records){.storage = malloc(source->size + 2)};
    struct csv_parser parser;
    if (!result->storage || csv_init(&parser, 0) != 0)
        return INPUT_NO_MEMORY(source->name);
    csv_set_delim(&parser, '\0'); /* it is handed one cell at a time */
    csv_set_blk_size(&parser, 4096);
    int status = split_rows(source, delimiter, sample, &parser, result);
    csv_free(&parser);
    return status;
}

int records_of_lines(const text *source, records *result) {
    *result = (records){.storage = malloc(source->size + 2)};
    record row = {.line = 1, .width = 1};
    for (char *at = source->data; *at && result->storage && !result->out_of_memory; row.line++) {
        size_t length = strcspn(at, "\n");
        bool blank = strspn(at, " \t") == length;
        row.first = result->cell_count;
        if (!blank) {
            store_cell(at, length, result);
            store_row(result, row);
        }
        row.after_blank = blank;
        at += length + (at[length] != '\0');
    }
    return result->storage && !result->out_of_memory ? 0 : INPUT_NO_MEMORY(source->name);
}

void records_release(records *split) {
    free(split->rows);
    free(split->cells);
    free(split->storage);
    *split = (records){0};
}

size_t records_usual_width(const records *split, size_t *agreeing) {
    size_t count = split->count < RECORDS_SAMPLE ? split->count : RECORDS_SAMPLE, usual = 1;
    *agreeing = 0;
    for (size_t i = 0; i < count; i++) {
        size_t width = split->rows[i].width, same = 0;
        for (size_t j = 0; j < count; j++)
            same += split->rows[j].width == width && strcmp(records_row(split, j)[0], "#") != 0;
        if (width > 1 && same && (same > *agreeing || (same == *agreeing && width > usual))) {
            *agreeing = same;
            usual = width;
        }
    }
    return usual;
}

bool records_hold_number(const records *split, size_t row) {
    for (size_t i = 0; i < split->rows[row].width; i++)
        if (number_parse(records_row(split, row)[i], true, NULL))
            return true;
    return false;
}

bool records_look_like_header(const records *split, size_t row) {
    return row + 1 < split->count && !records_hold_number(split, row) &&
           records_hold_number(split, row + 1);
}
