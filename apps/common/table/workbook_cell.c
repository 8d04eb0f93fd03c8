#include "workbook_cell.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

bool workbook_format_is_date(long id, const char *code) {
    if (!code)
        return (id >= 14 && id <= 22) || (id >= 45 && id <= 47);
    for (const char *at = code; at && *at && strncmp(at, "General", 7) != 0; at += at != NULL) {
        if (strchr("ymdhsYMDHS", *at))
            return true;
        if (strchr("\\_*", *at) && at[1])
            at++;
        else if (*at == '"' || *at == '[')
            at = strchr(at + 1, *at == '"' ? '"' : ']');
    }
    return false;
}

void workbook_print_number(char *text, size_t room, double value, bool is_date,
                           bool counts_from_1904) {
    enum { DAY = 86400, DAYS_TO_1970 = 25569, DAYS_FROM_1900_TO_1904 = 1462, LAST_DAY = 2958465 };
    if (!is_date || !(value >= 0 && value <= LAST_DAY)) {
        snprintf(text, room, value == rint(value) && fabs(value) < 1e18 ? "%.0f" : "%.15g", value);
        return;
    }
    /* Before March 1900 the count is a day short, since it takes that year for a leap year. */
    double days = value - DAYS_TO_1970 + (counts_from_1904 ? DAYS_FROM_1900_TO_1904 : value < 60);
    time_t seconds = llround(days * DAY);
    const char *format = value < 1 ? "%H:%M:%S" : seconds % DAY ? "%Y-%m-%d %H:%M:%S" : "%Y-%m-%d";
    strftime(text, room, format, gmtime_r(&seconds, &(struct tm){0}));
}
