#include "range.h"

#include <funcentric.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

range_scale range_scale_named(const char *name, size_t length) {
    static const char *const names[SCALES] = {"linear", "log", "int", "normal", "lognormal"};
    range_scale scale = SCALE_LINEAR;
    while (scale < SCALES && (strncmp(names[scale], name, length) != 0 || names[scale][length]))
        scale++;
    return scale;
}

static bool is_distribution(const range *span) {
    return span->scale == SCALE_NORMAL || span->scale == SCALE_LOGNORMAL;
}

int range_check(const range *span, int64_t count) {
    long double first = span->numbers[0], second = span->numbers[1];
    if (span->scale == SCALE_LOG && !(first * second > 0))
        return fnc_fail("the ends of a logarithmic range must have one sign, and cannot be 0");
    if (is_distribution(span) && !(second > 0))
        return fnc_fail("write MEAN:SD, with a standard deviation above 0");
    if (span->scale == SCALE_LOGNORMAL && fabsl(first) + 7 * second > 700)
        return fnc_fail("the values would overflow; give the mean and deviation of the logarithm");
    if (span->scale != SCALE_INTEGER)
        return 0;
    if (first != rintl(first) || second != rintl(second) || fabsl(first) + fabsl(second) > 1e15L)
        return fnc_fail("the ends of an integer range must be whole numbers below 1e15");
    long double available = fabsl(second - first) + 1;
    return count > available ? fnc_fail("it holds only %.0Lf whole numbers", available) : 0;
}

/* Fifteen digits give 0.3, not 0.30000000000000004. */
static value_text print_point(long double point, int digits) {
    value_text value;
    if (point == rintl(point) && fabsl(point) < 1e18L)
        snprintf(value.text, sizeof value.text, "%.0Lf", point == 0 ? 0 : point);
    else
        snprintf(value.text, sizeof value.text, "%.*Lg", digits, point);
    return value;
}

static long double between(long double first, long double second, long double part,
                           long double whole) {
    long double from = first * (whole - part), to = second * part;
    return fabsl(from + to) <= 1e-15L * fabsl(to) ? 0 : (from + to) / whole;
}

/* Newton's method on the log of the tail, which is concave, so it converges from any start. */
static long double normal_quantile(long double share) {
    long double tail = fminl(share, 1 - share), x = 0;
    for (long double step = 1; fabsl(step) > 1e-15L; x += step) {
        long double above = erfcl(x / sqrtl(2)) / 2;
        step = logl(above / tail) * above / (expl(-x * x / 2) / sqrtl(2 * M_PIl));
    }
    return share < 0.5L ? -x : x;
}

static value_text point_along(const range *span, long double part, long double whole) {
    long double first = span->numbers[0], second = span->numbers[1];
    if (is_distribution(span)) {
        long double point = first + second * normal_quantile(part / whole);
        /* Fewer digits, so that another machine's libm gives the same text. */
        return print_point(span->scale == SCALE_NORMAL ? point : expl(point), 12);
    }
    long double point = span->scale == SCALE_LOG ? first * powl(second / first, part / whole)
                                                 : between(first, second, part, whole);
    return print_point(span->scale == SCALE_INTEGER ? roundl(point) : point, 15);
}

value_text range_grid_point(const range *span, int64_t index, int64_t count) {
    if (is_distribution(span))
        return point_along(span, (long double)index + 0.5L, count);
    return point_along(span, index, count > 1 ? count - 1 : 1);
}

value_text range_sample(const range *span, share below) {
    long double part = (long double)below.stratum + below.within, whole = below.strata;
    if (span->scale != SCALE_INTEGER)
        return point_along(span, part, whole);
    /* Rounding would give each end half the chance of the others. */
    long double width = fabsl(span->numbers[1] - span->numbers[0]) + 1;
    return print_point(fminl(span->numbers[0], span->numbers[1]) + floorl(width * part / whole),
                       15);
}
