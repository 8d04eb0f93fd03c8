/* The numbers of a workbook as text. */
#ifndef APPS_COMMON_TABLE_WORKBOOK_CELL_H
#define APPS_COMMON_TABLE_WORKBOOK_CELL_H

#include <stdbool.h>
#include <stddef.h>

/* Whether a number format shows a date or a time. `code` is NULL for a built-in one. */
bool workbook_format_is_date(long id, const char *code);

/* With the 15 digits that a spreadsheet shows, or as in 2026-01-31 12:30:00. */
void workbook_print_number(char *text, size_t room, double value, bool is_date,
                           bool counts_from_1904);

#endif
