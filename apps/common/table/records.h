/* Text split into rows that may differ in length. Private to the table reader. */
#ifndef APPS_COMMON_TABLE_RECORDS_H
#define APPS_COMMON_TABLE_RECORDS_H

#include "table.h"

enum { RECORDS_SAMPLE = 100 };

typedef struct record {
    size_t first; /* its first cell */
    size_t width;
    size_t line;
    bool after_blank;
} record;

typedef struct records {
    record *rows; /* blank rows are left out */
    size_t count, row_capacity;
    char **cells;
    size_t cell_count, cell_capacity;
    char *storage;
    size_t stored;
    bool out_of_memory;
} records;

/* A sample ends after RECORDS_SAMPLE rows and passes over lines that are badly quoted.
 * The result needs records_release after a failure too. */
int records_split(const text *source, char delimiter, bool sample, records *result);

/* A row of one cell for each line that is not blank, as it stands. */
int records_of_lines(const text *source, records *result);
void records_release(records *split);

/* The commonest width above 1 among the first rows, and how many of them have it. */
size_t records_usual_width(const records *split, size_t *agreeing);

bool records_hold_number(const records *split, size_t row);

/* Whether the row holds no number while the next one does. */
bool records_look_like_header(const records *split, size_t row);

/* The delimiter that the options name, or that the text declares or shows. */
int delimiter_choose(const text *source, const table_options *options, char *delimiter);

/* The delimiter of a first line such as "sep=;", which spreadsheets write, or 0. */
char delimiter_declared(const text *source);

static inline char **records_row(const records *split, size_t row) {
    return split->cells + split->rows[row].first;
}

#endif
