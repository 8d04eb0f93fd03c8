/* Writes CSV as in RFC 4180, with LF line ends. The command never calls setlocale, so numbers
 * always have a decimal point. A write error shows in csv_writer_close. */
#ifndef APPS_COMMON_CSV_WRITER_H
#define APPS_COMMON_CSV_WRITER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

typedef struct csv_writer {
    FILE *file;
    const char *path; /* borrowed until the writer is closed */
    bool row_begun;
} csv_writer;

/* A NULL path, as from a failed results_path, passes that failure on. */
int csv_writer_open(csv_writer *csv, const char *path);
int csv_writer_close(csv_writer *csv);

/* Text that a spreadsheet would take for a formula gets an apostrophe in front. NULL is empty. */
void csv_put_text(csv_writer *csv, const char *text);

/* Each of a comma-separated list of plain names, for a header. */
void csv_put_names(csv_writer *csv, const char *names);

void csv_put_integer(csv_writer *csv, int64_t value);

/* With enough digits to read back the same double. NaN is an empty cell. */
void csv_put_real(csv_writer *csv, double value);

/* The same with `digits` significant digits. */
void csv_put_rounded(csv_writer *csv, double value, int digits);

void csv_end_row(csv_writer *csv);

#endif
