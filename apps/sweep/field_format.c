#include "field_format.h"

#include "apps/common/table/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

bool field_format_read(const char *text, size_t length, field_format *format) {
    enum { MOST_DIGITS = 3, LONGEST = 16 };
    if (length < 2 || length > LONGEST || *text != '%')
        return false;
    const char *width = text + 1 + strspn(text + 1, "-+ 0#");
    const char *point = width + strspn(width, DIGITS);
    const char *last = *point == '.' ? point + 1 + strspn(point + 1, DIGITS) : point;
    if (last != text + length - 1 || !*last || !strchr("difeEgGs", *last) ||
        point - width > MOST_DIGITS || last - point > MOST_DIGITS)
        return false;
    format->conversion = *last;
    format->width = (int)strtol(width, NULL, 10);
    if (format->width <= (*point == '.' ? strtol(point + 1, NULL, 10) : 0) + 1)
        format->width = 0;
    snprintf(format->spec, sizeof format->spec, "%.*s%s%c", (int)length - 1, text,
             strchr("di", *last) ? "ll" : "", *last);
    return true;
}

const char *field_format_apply(const field_format *format, const char *value,
                               char formatted[FIELD_FORMAT_ROOM]) {
    double number = 0;
    bool is_whole = strchr("di", format->conversion);
    if (format->conversion != 's' && !number_parse(value, false, &number))
        return "is not a number";
    if (is_whole && (number != rint(number) || fabs(number) >= 0x1p53))
        return "is not a whole number below 2^53";
    int length =
        format->conversion == 's' ? snprintf(formatted, FIELD_FORMAT_ROOM, format->spec, value)
        : is_whole ? snprintf(formatted, FIELD_FORMAT_ROOM, format->spec, (long long)number)
                   : snprintf(formatted, FIELD_FORMAT_ROOM, format->spec, number);
    return length < FIELD_FORMAT_ROOM ? NULL : "is too long";
}
