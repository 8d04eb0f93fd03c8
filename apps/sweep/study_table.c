/* --table: a parameter for each column, and a case for each row. */
#include "apps/common/table/number.h"
#include "study.h"

#include <string.h>

/* Where semicolons separate cells, spreadsheets write 0,5, which most programs would read as 0. */
static bool has_decimal_commas(const table *sheet, size_t column) {
    bool found = false;
    for (size_t row = 1; sheet->delimiter == ';' && row < sheet->row_count; row++) {
        const char *cell = table_cell(sheet, row, column);
        if (*cell && !number_parse(cell, true, NULL))
            return false;
        found |= strchr(cell, ',') != NULL;
    }
    return found;
}

/* Returns whether the number had one. */
static bool mend_minus(char *number) {
    bool mended = false;
    for (char *minus; (minus = strstr(number, UNICODE_MINUS)); mended = true) {
        *minus = '-';
        memmove(minus + 1, minus + strlen(UNICODE_MINUS),
                strlen(minus + strlen(UNICODE_MINUS)) + 1);
    }
    return mended;
}

static int copy_column(parameter *added, run_context *run, const table *sheet, size_t column,
                       bool decimal_commas) {
    bool had_minus = false;
    added->from_table = true;
    for (size_t row = 1; row < sheet->row_count; row++) {
        char *value = added->values[row - 1] = strdup(table_cell(sheet, row, column));
        if (!value)
            return INPUT_NO_MEMORY(sheet->name);
        if (sheet->is_literal || !number_parse(value, decimal_commas, NULL))
            continue;
        /* Where the commas are decimal, 2.000 may be two thousand. */
        if (table_number(sheet, row, column, &(double){0}))
            return fnc_fail("%s:%zu: the mark in \"%s\", under '%s', could be decimal or separate "
                            "thousands; drop it, or add a fourth decimal",
                            sheet->name, sheet->lines[row], value, added->name);
        char *comma = strchr(value, ',');
        if (comma)
            *comma = '.';
        had_minus |= mend_minus(value);
    }
    if (had_minus)
        run_warn(run, "%s: the Unicode minus signs of '%s' are passed on as -", sheet->name,
                 added->name);
    return 0;
}

static void warn_of_totals(run_context *run, const table *sheet) {
    static const char *const labels[] = {"total", "totals", "total:", "grand total", "sum",
                                         "summe", "gesamt", "totale", "average",     NULL};
    size_t last = sheet->row_count - 1;
    for (size_t column = 0; last > 1 && column < sheet->column_count; column++)
        for (const char *const *label = labels; *label; label++)
            if (text_compare(table_cell(sheet, last, column), *label) == 0)
                run_warn(
                    run,
                    "%s:%zu: the row '%s' will run as a case; delete it if it sums up the others",
                    sheet->name, sheet->lines[last], table_cell(sheet, last, column));
}

/* A row of units or totals, or a number with a space in it, is passed on like any other cell. */
static void warn_of_stray_text(run_context *run, const table *sheet, size_t column) {
    size_t numbers = 0, stray = 0;
    for (size_t row = sheet->row_count - 1; row > 0; row--) {
        if (number_parse(table_cell(sheet, row, column), sheet->delimiter == ';', NULL))
            numbers++;
        else
            stray = row;
    }
    if (stray && 2 * numbers >= sheet->row_count)
        run_warn(run, "%s:%zu: '%s' holds mostly numbers, but here the program will get '%.60s'",
                 sheet->name, sheet->lines[stray], table_cell(sheet, 0, column),
                 table_cell(sheet, stray, column));
}

static int add_column(study *plan, run_context *run, const table *sheet, size_t column) {
    const char *name = table_cell(sheet, 0, column);
    if (!*name) {
        run_warn(run, "%s: column %zu has no name and is left out", sheet->name, column + 1);
        return 0;
    }
    if (number_parse(name, true, NULL) || strpbrk(name, "{}"))
        return fnc_fail("%s:%zu: the first row must name the parameters, and '%.60s' is no name",
                        sheet->name, sheet->lines[0], name);
    if (study_has_column(plan, name))
        return fnc_fail("%s:%zu: results.csv already has a column named '%.60s'; rename this one",
                        sheet->name, sheet->lines[0], name);
    parameter *added = study_add(plan, name, (int64_t)sheet->row_count - 1, true);
    if (!added)
        return FNC_ERROR_ARGUMENT;
    warn_of_stray_text(run, sheet, column);
    bool decimal_commas = has_decimal_commas(sheet, column);
    if (decimal_commas)
        run_warn(run, "%s: the decimal commas of '%s' are passed on as points", sheet->name, name);
    return copy_column(added, run, sheet, column, decimal_commas);
}

int study_add_table(study *plan, run_context *run, const char *path, const table_options *options) {
    table sheet;
    if (table_read(path, options, &sheet))
        return FNC_ERROR_ARGUMENT;
    if (sheet.skipped_rows)
        run_warn(run, "%s: %zu row%s taken for titles or comments; the names are from line %zu",
                 path, sheet.skipped_rows, sheet.skipped_rows == 1 ? " was" : "s were",
                 sheet.lines[0]);
    int status =
        sheet.row_count < 2
            ? fnc_fail("%s: it needs a row of names, and under it a row for each case", path)
            : study_multiply(plan, plan->parameter_count, (int64_t)sheet.row_count - 1);
    for (size_t column = 0; !status && column < sheet.column_count; column++)
        status = add_column(plan, run, &sheet, column);
    if (!status)
        warn_of_totals(run, &sheet);
    table_free(&sheet);
    return status;
}
