#include "json_values.h"
#include "options.h"

#include <errno.h>
#include <funcentric.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Up to here a double holds every whole number. */
#define LARGEST_EXACT 0x1p53

static bool in_range(const option_spec *option, double value) {
    return (option->above_least ? value > option->least : value >= option->least) &&
           value <= option->most;
}

static int fail_with_range(const option_spec *option, const char *kind) {
    double least = option->least, most = option->most;
    if (isinf(least) && isinf(most))
        return fnc_fail("needs %s", kind);
    if (isinf(most))
        return fnc_fail("needs %s %s %.15g", kind, option->above_least ? "above" : "of at least",
                        least);
    return fnc_fail(option->above_least ? "needs %s above %.15g and at most %.15g"
                                        : "needs %s from %.15g to %.15g",
                    kind, least, most);
}

/* Decimal only: strtod alone would also take "nan", "inf" and "0x10". */
static bool read_real(const char *text, double *value) {
    char *end;
    *value = strtod(text, &end);
    return *text && !*end && !text[strspn(text, "0123456789+-.eE")] && isfinite(*value);
}

/* Takes 100000 or 1e5. */
static bool read_integer(const char *text, int64_t *value) {
    double real;
    if (!read_real(text, &real))
        return false;
    char *end;
    errno = 0;
    *value = strtoll(text, &end, 10);
    if (!*end)
        return errno == 0;
    /* "10.000" may mean ten or ten thousand. */
    if (!strpbrk(text, "eE") || real != floor(real) || fabs(real) > LARGEST_EXACT)
        return false;
    *value = (int64_t)real;
    return true;
}

static int parse_flag(const option_spec *option, const char *text, void *field) {
    (void)option;
    *(bool *)field = text != NULL;
    return 0;
}

static int parse_integer(const option_spec *option, const char *text, void *field) {
    int64_t *value = field;
    *value = OPTION_UNSET;
    if (!text || (read_integer(text, value) && in_range(option, (double)*value)))
        return 0;
    if (*value == INT64_MAX)
        return fnc_fail("needs a whole number below 2^63");
    return fail_with_range(option, "a whole number");
}

static int parse_real(const option_spec *option, const char *text, void *field) {
    double *value = field;
    *value = NAN;
    if (!text || (read_real(text, value) && in_range(option, *value)))
        return 0;
    return fail_with_range(option, "a number");
}

static int parse_shape(const option_spec *option, const char *text, void *field) {
    int64_t *shape = field;
    shape[0] = shape[1] = OPTION_UNSET;
    if (!text)
        return 0;
    size_t split = strcspn(text, "xX");
    char *first = strndup(text, split);
    bool valid = first && text[split] && read_integer(first, &shape[0]) &&
                 read_integer(text + split + 1, &shape[1]) && in_range(option, (double)shape[0]) &&
                 in_range(option, (double)shape[1]);
    free(first);
    return valid ? 0 : fail_with_range(option, "two whole numbers joined by x, each");
}

static int parse_text(const option_spec *option, const char *text, void *field) {
    (void)option;
    *(const char **)field = text;
    return text && !*text ? fnc_fail("needs a value") : 0;
}

static json_t *flag_to_json(const void *field) {
    return json_boolean(*(const bool *)field);
}

static json_t *integer_to_json(const void *field) {
    int64_t value = *(const int64_t *)field;
    return value == OPTION_UNSET ? json_null() : json_integer(value);
}

static json_t *real_to_json(const void *field) {
    return json_from_real(*(const double *)field);
}

static json_t *shape_to_json(const void *field) {
    const int64_t *shape = field;
    if (shape[0] == OPTION_UNSET)
        return json_null();
    return json_pack("[II]", (json_int_t)shape[0], (json_int_t)shape[1]);
}

static json_t *text_to_json(const void *field) {
    return json_from_text(*(const char *const *)field);
}

const option_type option_flag = {parse_flag, flag_to_json};
const option_type option_integer = {parse_integer, integer_to_json};
const option_type option_real = {parse_real, real_to_json};
const option_type option_shape = {parse_shape, shape_to_json};
const option_type option_text = {parse_text, text_to_json};
const option_type option_input = {parse_text, text_to_json};
