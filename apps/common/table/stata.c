#include "stata.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Before Stata 13, a file starts with its version, its byte order, a 1 and a 0. */
bool stata_recognise(byte_run content) {
    const char *at = content.bytes;
    return content.size > 11 && (!memcmp(at, "<stata_dta>", 11) ||
                                 (at[0] >= 104 && at[0] <= 115 && (at[1] == 1 || at[1] == 2) &&
                                  at[2] == 1 && at[3] == 0));
}

#ifdef HAVE_READSTAT
#include <readstat.h>

typedef struct value_label {
    char *set, *text;
    double value;
} value_label;

typedef struct conversion {
    byte_run content;
    readstat_off_t place;
    FILE *csv;
    value_label *labels; /* sorted, before the values are read */
    size_t label_count, label_room;
    char **label_sets; /* for each column */
    int columns;
} conversion;

static int open_memory(const char *path, void *context) {
    (void)path;
    ((conversion *)context)->place = 0;
    return 0;
}

static int close_memory(void *context) {
    (void)context;
    return 0;
}

static readstat_off_t seek_memory(readstat_off_t offset, readstat_io_flags_t whence,
                                  void *context) {
    conversion *file = context;
    readstat_off_t size = (readstat_off_t)file->content.size;
    readstat_off_t base = whence == READSTAT_SEEK_SET   ? 0
                          : whence == READSTAT_SEEK_CUR ? file->place
                                                        : size;
    if (offset < -base || offset > size - base)
        return -1;
    return file->place = base + offset;
}

static ssize_t read_memory(void *to, size_t size, void *context) {
    conversion *file = context;
    size_t left = file->content.size - file->place;
    size = size < left ? size : left;
    memcpy(to, file->content.bytes + file->place, size);
    file->place += (readstat_off_t)size;
    return (ssize_t)size;
}

static readstat_error_t ignore_progress(long size, readstat_progress_handler handler, void *user,
                                        void *context) {
    (void)size, (void)handler, (void)user, (void)context;
    return READSTAT_OK;
}

static int compare_labels(const void *first, const void *second) {
    const value_label *a = first, *b = second;
    int order = strcmp(a->set, b->set);
    return order ? order : (a->value > b->value) - (a->value < b->value);
}

static int add_label(const char *set, readstat_value_t value, const char *text, void *context) {
    conversion *file = context;
    if (file->label_count == file->label_room) {
        file->label_room = 2 * file->label_room + 16;
        value_label *more = reallocarray(file->labels, file->label_room, sizeof *more);
        if (!more)
            return READSTAT_HANDLER_ABORT;
        file->labels = more;
    }
    value_label *label = &file->labels[file->label_count++];
    *label = (value_label){strdup(set), strdup(text), readstat_double_value(value)};
    return label->set && label->text ? READSTAT_HANDLER_OK : READSTAT_HANDLER_ABORT;
}

static int count_columns(readstat_metadata_t *facts, void *context) {
    conversion *file = context;
    file->columns = readstat_get_var_count(facts);
    file->label_sets = calloc(file->columns + 1, sizeof *file->label_sets);
    return file->label_sets ? READSTAT_HANDLER_OK : READSTAT_HANDLER_ABORT;
}

static int end_cell(const conversion *file, int column) {
    bool is_last = column + 1 == file->columns;
    fputc(is_last ? '\n' : ',', file->csv);
    return is_last && (size_t)ftell(file->csv) > TEXT_MAX_BYTES ? READSTAT_HANDLER_ABORT
                                                                : READSTAT_HANDLER_OK;
}

static void put_text(FILE *csv, const char *text) {
    fputc('"', csv);
    for (; text && *text; text++)
        fprintf(csv, *text == '"' ? "%c\"" : "%c", *text);
    fputc('"', csv);
}

static int put_heading(int column, readstat_variable_t *variable, const char *set, void *context) {
    conversion *file = context;
    if (set && !(file->label_sets[column] = strdup(set)))
        return READSTAT_HANDLER_ABORT;
    put_text(file->csv, readstat_variable_get_name(variable));
    return end_cell(file, column);
}

static int put_value(int row, readstat_variable_t *variable, readstat_value_t value,
                     void *context) {
    (void)row;
    conversion *file = context;
    int column = readstat_variable_get_index(variable);
    if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING) {
        put_text(file->csv, readstat_string_value(value));
    } else if (!readstat_value_is_missing(value, variable)) {
        value_label wanted = {file->label_sets[column], NULL, readstat_double_value(value)};
        const value_label *label =
            wanted.set && file->labels
                ? bsearch(&wanted, file->labels, file->label_count, sizeof wanted, compare_labels)
                : NULL;
        /* Seven digits are all that a float holds, except of a whole number, which may be an id. */
        bool is_short = readstat_value_type(value) == READSTAT_TYPE_FLOAT &&
                        wanted.value != trunc(wanted.value);
        if (label)
            put_text(file->csv, label->text);
        else
            fprintf(file->csv, "%.*g", is_short ? 7 : 15, wanted.value);
    }
    return end_cell(file, column);
}

/* The labels come last in the file, so they take a pass of their own. */
static readstat_error_t take_pass(conversion *file, bool for_labels) {
    readstat_parser_t *parser = readstat_parser_init();
    if (!parser)
        return READSTAT_ERROR_MALLOC;
    readstat_set_open_handler(parser, open_memory);
    readstat_set_close_handler(parser, close_memory);
    readstat_set_seek_handler(parser, seek_memory);
    readstat_set_read_handler(parser, read_memory);
    readstat_set_update_handler(parser, ignore_progress);
    readstat_set_io_ctx(parser, file);
    readstat_set_handler_character_encoding(parser, NULL);
    if (for_labels) {
        readstat_set_value_label_handler(parser, add_label);
    } else {
        readstat_set_metadata_handler(parser, count_columns);
        readstat_set_variable_handler(parser, put_heading);
        readstat_set_value_handler(parser, put_value);
    }
    readstat_error_t error = readstat_parse_dta(parser, "", file);
    readstat_parser_free(parser);
    return error;
}

int stata_to_csv(const char *name, byte_run content, byte_run *csv) {
    *csv = (byte_run){0};
    /* ReadStat would not miss the labels at the end, and the bare codes could mean anything. */
    if (*content.bytes == '<' && !memmem(content.bytes, content.size, "</stata_dta>", 12))
        return INPUT_FAIL("%s: this Stata file is cut short", name);
    conversion file = {.content = content, .csv = open_memstream(&csv->bytes, &csv->size)};
    if (!file.csv)
        return INPUT_NO_MEMORY(name);
    readstat_error_t error = take_pass(&file, true);
    if (!error && file.labels)
        qsort(file.labels, file.label_count, sizeof *file.labels, compare_labels);
    if (!error)
        error = take_pass(&file, false);
    for (size_t i = 0; file.labels && i < file.label_count; i++) {
        free(file.labels[i].set);
        free(file.labels[i].text);
    }
    for (int i = 0; file.label_sets && i < file.columns; i++)
        free(file.label_sets[i]);
    free(file.labels);
    free(file.label_sets);
    if (fclose(file.csv) || error == READSTAT_ERROR_USER_ABORT)
        return INPUT_NO_MEMORY(name);
    return error ? INPUT_FAIL("%s: this Stata file cannot be read: %s", name,
                              readstat_error_message(error))
                 : 0;
}
#else
int stata_to_csv(const char *name, byte_run content, byte_run *csv) {
    (void)content;
    *csv = (byte_run){0};
    return INPUT_FAIL("%s: it is a Stata file, and this build lacks ReadStat; export it as CSV",
                      name);
}
#endif
