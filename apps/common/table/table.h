/* Reads a table as people save it: any common encoding, delimiter and line end, with title rows,
 * blank rows and padding. doc/input-files.md gives the rules. */
#ifndef APPS_COMMON_TABLE_TABLE_H
#define APPS_COMMON_TABLE_TABLE_H

#include "text.h"

#include <stdint.h>

enum { TABLE_MAX_CELLS = 200000000, TABLE_MAX_TITLE_ROWS = 50, TABLE_ONE_COLUMN = '\n' };
#define TABLE_NONE SIZE_MAX

/* Messages name the first two as flags, so a command that reads a table should offer both. */
typedef struct table_options {
    const char *encoding;  /* --encoding NAME */
    const char *delimiter; /* --delimiter comma|semicolon|tab|space|bar|none|CHARACTER */
    bool several_columns;  /* the caller rules out a table of one column */
    bool row_names;        /* the header may lack its first cell, as R writes it */
} table_options;

/* A rectangle of UTF-8 cells. The header, where the file has one, is row 0. Padding around a cell
 * is dropped, and whatever stands inside its quotes is kept. */
typedef struct table {
    const char *name;               /* for messages; borrowed from the caller */
    size_t row_count, column_count; /* both at least 1 */
    char **cells;
    size_t *lines;       /* where each row starts in the file, from 1 */
    size_t skipped_rows; /* titles, comments and footnotes, but not blank rows */
    char delimiter;
    bool is_literal; /* --delimiter none: each line is a cell, quotes and all */
    char encoding[32];
    bool decimal_comma, decimal_point; /* which marks the table's numbers show beyond doubt */
    char *storage;
} table;

/* Each returns 0, or a failure whose message gives the file, line and cause and which leaves
 * nothing to free. NULL options mean the defaults. */
int table_read(const char *path, const table_options *options, table *result);
int table_parse(const text *source, const table_options *options, table *result);
void table_free(table *sheet);

static inline const char *table_cell(const table *sheet, size_t row, size_t column) {
    return sheet->cells[row * sheet->column_count + column];
}

/* The first column with this heading in any letter case, or TABLE_NONE. */
size_t table_find_column(const table *sheet, const char *heading);

/* Reads a cell with either decimal mark. Refuses 1,234 unless the table shows what it means. */
int table_number(const table *sheet, size_t row, size_t column, double *value);

/* Such as "comma-separated". */
const char *table_delimiter_description(char delimiter);

#endif
