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

static int copy_column(parameter *added, const table *sheet, size_t column, bool decimal_commas) {
    added->from_table = true;
    for (size_t row = 1; row < sheet->row_count; row++) {
        char *value = added->values[row - 1] = strdup(table_cell(sheet, row, column));
        if (!value)
            return INPUT_NO_MEMORY(sheet->name);
        double number;
        if (decimal_commas && *value && table_number(sheet, row, column, &number))
            return FNC_ERROR_ARGUMENT;
        char *comma = decimal_commas ? strchr(value, ',') : NULL;
        if (comma)
            *comma = '.';
    }
    return 0;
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
    parameter *added = study_add(plan, name, (int64_t)sheet->row_count - 1);
    if (!added)
        return FNC_ERROR_ARGUMENT;
    warn_of_stray_text(run, sheet, column);
    bool decimal_commas = has_decimal_commas(sheet, column);
    if (decimal_commas)
        run_warn(run, "%s: the decimal commas of '%s' are passed on as points", sheet->name, name);
    return copy_column(added, sheet, column, decimal_commas);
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
    table_free(&sheet);
    return status;
}
