/* Decimal numbers, read the same way in every locale. */
#ifndef APPS_COMMON_TABLE_NUMBER_H
#define APPS_COMMON_TABLE_NUMBER_H

#include <stdbool.h>

#define UNICODE_MINUS "\xE2\x88\x92"

/* Reads the finite number that starts at `start` and returns its end, or NULL where there is
 * none. The decimal mark is a point, and with `decimal_comma` also a comma. Fortran's 1.5D3 and
 * the typographic minus are numbers; "nan", "inf" and hexadecimal are not. */
const char *number_scan(const char *start, bool decimal_comma, double *value);

/* The same for a string that holds one number, perhaps between blanks. `value` may be NULL. */
bool number_parse(const char *string, bool decimal_comma, double *value);

/* Whether the mark in a number such as 1,234 or 12.500 could separate thousands. */
bool number_may_be_grouped(const char *string);

#endif
