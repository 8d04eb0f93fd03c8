#include "number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIGITS = 400, MAX_EXPONENT = 100000, EXACT_DIGITS = 15, EXACT_POWER = 22 };

static bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

static const char *scan_sign(const char *at, bool *negative) {
    bool typographic = strncmp(at, UNICODE_MINUS, 3) == 0;
    *negative = typographic || *at == '-';
    return at + (typographic ? 3 : *at == '-' || *at == '+');
}

static const char *scan_exponent(const char *start, long *exponent) {
    if (*start != 'e' && *start != 'E' && *start != 'd' && *start != 'D')
        return start;
    bool negative;
    const char *at = scan_sign(start + 1, &negative);
    if (!is_digit(*at))
        return start;
    long size = 0;
    for (; is_digit(*at); at++)
        size = size < MAX_EXPONENT ? 10 * size + (*at - '0') : size;
    *exponent += negative ? -size : size;
    return at;
}

/* digits × 10^exponent, correctly rounded. */
static double scale(char *digits, size_t count, size_t capacity, long exponent) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (count > EXACT_DIGITS || labs(exponent) > EXACT_POWER) {
        /* With no decimal mark left, the locale has no say in strtod. */
        snprintf(digits + count, capacity - count, "e%ld", exponent);
        return strtod(digits, NULL);
    }
    /* Both factors are exact, so the result is rounded once. */
    double whole = 0;
    for (size_t i = 0; i < count; i++)
        whole = 10 * whole + (digits[i] - '0');
    return exponent < 0 ? whole / powers[-exponent] : whole * powers[exponent];
}

const char *number_scan(const char *start, bool decimal_comma, double *value) {
    char digits[MAX_DIGITS + 32];
    size_t count = 0;
    long exponent = 0;
    bool negative, fraction = false;
    const char *at = scan_sign(start, &negative);
    for (; count < MAX_DIGITS; at++) {
        if (is_digit(*at)) {
            digits[count++] = *at;
            exponent -= fraction;
        } else if (!fraction && (*at == '.' || (decimal_comma && *at == ',' && is_digit(at[1])))) {
            fraction = true;
        } else {
            break;
        }
    }
    if (count == 0 || count == MAX_DIGITS)
        return NULL;
    at = scan_exponent(at, &exponent);
    double size = scale(digits, count, sizeof digits, exponent);
    *value = negative ? -size : size;
    return isfinite(size) ? at : NULL;
}

bool number_parse(const char *string, bool decimal_comma, double *value) {
    double unused;
    const char *end =
        number_scan(string + strspn(string, " \t"), decimal_comma, value ? value : &unused);
    return end && end[strspn(end, " \t")] == '\0';
}

bool number_may_be_grouped(const char *string) {
    bool negative;
    const char *at = scan_sign(string + strspn(string, " \t"), &negative);
    size_t lead = strspn(at, "0123456789");
    return lead >= 1 && lead <= 3 && *at != '0' && (at[lead] == ',' || at[lead] == '.') &&
           strspn(at + lead + 1, "0123456789") == 3 && strchr(" \t", at[lead + 4]);
}
