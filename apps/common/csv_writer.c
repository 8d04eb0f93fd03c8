#include "csv_writer.h"

#include "table/number.h"

#include <errno.h>
#include <float.h>
#include <funcentric.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

int csv_writer_open(csv_writer *csv, const char *path) {
    *csv = (csv_writer){.path = path};
    if (!path)
        return FNC_ERROR_SYSTEM;
    csv->file = fopen(path, "we");
    return csv->file ? 0 : fnc_fail("cannot write %s: %s", path, strerror(errno));
}

int csv_writer_close(csv_writer *csv) {
    bool failed = ferror(csv->file);
    failed |= fclose(csv->file) != 0;
    csv->file = NULL;
    return failed ? fnc_fail("cannot write %s: %s", csv->path, strerror(errno)) : 0;
}

static void begin_cell(csv_writer *csv) {
    if (csv->row_begun)
        fputc(',', csv->file);
    csv->row_begun = true;
}

/* Fortran's 1.5D+03 counts, and so do -inf and -nan, though not the hexadecimal of strtod. */
static bool is_number(const char *text) {
    char *end;
    (void)strtod(text, &end);
    return (!*end && !strpbrk(text, "xX(")) || number_parse(text, false, NULL);
}

static bool could_be_formula(const char *text) {
    text += strspn(text, " \t\r\n");
    return *text && strchr("=+-@", *text) && text[1] && !is_number(text);
}

void csv_put_text(csv_writer *csv, const char *text) {
    begin_cell(csv);
    if (!text || !*text)
        return;
    /* Spreadsheets in many countries also split at semicolons and tabs. */
    bool quoted = strpbrk(text, ",;\t\"\r\n") || text[0] == ' ' || text[strlen(text) - 1] == ' ';
    if (quoted)
        fputc('"', csv->file);
    if (could_be_formula(text))
        fputc('\'', csv->file);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', csv->file);
        fputc(*text, csv->file);
    }
    if (quoted)
        fputc('"', csv->file);
}

void csv_put_names(csv_writer *csv, const char *names) {
    begin_cell(csv);
    fputs(names, csv->file);
}

void csv_put_integer(csv_writer *csv, int64_t value) {
    begin_cell(csv);
    fprintf(csv->file, "%" PRId64, value);
}

void csv_put_rounded(csv_writer *csv, double value, int digits) {
    begin_cell(csv);
    if (!isnan(value))
        fprintf(csv->file, "%.*g", digits, value);
}

void csv_put_real(csv_writer *csv, double value) {
    int digits = DBL_DIG;
    for (; digits < DBL_DECIMAL_DIG; digits++) {
        char text[32];
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    csv_put_rounded(csv, value, digits);
}

void csv_end_row(csv_writer *csv) {
    fputc('\n', csv->file);
    csv->row_begun = false;
}
