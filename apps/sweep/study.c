#include "study.h"

#include "apps/common/memory.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { STREAM_OF_SAMPLES, STREAM_OF_SEEDS, BYTES_PER_VALUE = 48 };

void study_begin(study *plan, uint64_t seed) {
    *plan = (study){.cases = 1, .seed = seed};
}

void study_free(study *plan) {
    for (size_t i = 0; i < plan->parameter_count; i++) {
        parameter *varied = &plan->parameters[i];
        for (int64_t j = 0; varied->values && j < varied->count; j++)
            free(varied->values[j]);
        free(varied->values);
        free(varied->name);
    }
    free(plan->parameters);
    *plan = (study){0};
}

size_t study_name_length(const char *text, const char *others) {
    size_t length = 0;
    for (unsigned char byte; (byte = text[length]); length++) {
        bool letter = isalpha(byte) || byte == '_' || !isascii(byte);
        if (!letter && !(length > 0 && (isdigit(byte) || strchr(others, byte))))
            break;
    }
    return length;
}

const parameter *study_find(const study *plan, const char *name, size_t length) {
    for (size_t i = 0; i < plan->parameter_count; i++) {
        const parameter *varied = &plan->parameters[i];
        if (strncmp(varied->name, name, length) == 0 && !varied->name[length])
            return varied;
    }
    return NULL;
}

bool study_has_column(const study *plan, const char *name) {
    return strcmp(name, "index") == 0 || strcmp(name, "status") == 0 ||
           strcmp(name, "seconds") == 0 || study_find(plan, name, strlen(name));
}

parameter *study_add(study *plan, const char *name, int64_t count) {
    if (study_has_column(plan, name)) {
        fnc_fail("results.csv already has a column named '%s'; choose another name", name);
        return NULL;
    }
    if (memory_check((double)count * BYTES_PER_VALUE, "use fewer values"))
        return NULL;
    parameter *all = realloc(plan->parameters, (plan->parameter_count + 1) * sizeof *all);
    if (all) {
        plan->parameters = all;
        parameter *added = &all[plan->parameter_count];
        *added = (parameter){strdup(name), calloc(count, sizeof(char *)), count, .stride = 1};
        plan->parameter_count++;
        if (added->name && added->values)
            return added;
    }
    fnc_fail("out of memory");
    return NULL;
}

int study_multiply(study *plan, size_t first, int64_t count) {
    if (count > STUDY_MAX_CASES / plan->cases)
        return fnc_fail("that makes more than %d cases", STUDY_MAX_CASES);
    plan->cases *= count;
    for (size_t i = 0; i < first; i++)
        plan->parameters[i].stride *= count;
    return 0;
}

/* A Feistel network permutes the 32-bit numbers; repeating it until it lands in range again
 * permutes the range. Seeds drawn at random would collide within 50,000 cases. */
int64_t study_seed(const study *plan, int64_t index) {
    enum { ROUNDS = 4 };
    uint32_t seed = (uint32_t)index + 1;
    do {
        for (uint64_t round = 0; round < ROUNDS; round++) {
            fnc_random random;
            fnc_random_init(&random, plan->seed, seed & 0xffff, STREAM_OF_SEEDS + round);
            seed = seed << 16 | ((seed >> 16 ^ (uint32_t)fnc_random_bits(&random)) & 0xffff);
        }
    } while (seed == 0 || seed >= INT32_MAX);
    return seed;
}

/* Returns how many numbers, joined by colons, make up the whole text; 0 if it is anything else. */
static int read_range(const char *text, long double numbers[3]) {
    if (text[strspn(text, "0123456789+-.eE:")])
        return 0;
    for (int count = 0; count < 3; count++) {
        char *end;
        numbers[count] = strtold(text, &end);
        if (end == text || (*end && *end != ':') || !isfinite((double)numbers[count]))
            return 0;
        if (!*end)
            return count + 1;
        text = end + 1;
    }
    return 0;
}

/* The point `part / whole` of the way along. Fifteen digits give 0.3, not 0.30000000000000004. */
static int set_point(char **value, const long double ends[2], long double part, long double whole) {
    long double from = ends[0] * (whole - part), to = ends[1] * part, point = (from + to) / whole;
    if (fabsl(from + to) <= 1e-15L * fabsl(to))
        point = 0;
    char text[32];
    bool integer = point == rintl(point) && fabsl(point) < 1e18L;
    snprintf(text, sizeof text, integer ? "%.0Lf" : "%.15Lg", point);
    return (*value = strdup(text)) ? 0 : fnc_fail("out of memory");
}

static int add_grid(study *plan, const char *name, const long double range[3]) {
    if (range[2] < 1 || range[2] > STUDY_MAX_CASES || range[2] != rintl(range[2]))
        return fnc_fail("the COUNT of FROM:TO:COUNT must be a whole number from 1 to %d; write \\: "
                        "for a colon in a value",
                        STUDY_MAX_CASES);
    int64_t count = (int64_t)range[2];
    if (study_multiply(plan, plan->parameter_count, count))
        return FNC_ERROR_ARGUMENT;
    parameter *added = study_add(plan, name, count);
    int status = added ? 0 : FNC_ERROR_ARGUMENT;
    for (int64_t i = 0; !status && i < count; i++)
        status = set_point(&added->values[i], range, i, count > 1 ? count - 1 : 1);
    return status;
}

/* One side of a Latin hypercube: a point in each of `samples` equal strata, in random order.
 * *first_sampled is the position of the first such parameter, or -1. */
static int add_samples(study *plan, const char *name, const long double range[2], int64_t samples,
                       int64_t *first_sampled) {
    if (samples < 1)
        return fnc_fail("a range needs FROM:TO:COUNT or --samples; write \\: for a colon in a "
                        "value");
    size_t position = plan->parameter_count;
    if (*first_sampled < 0) {
        *first_sampled = (int64_t)position;
        if (study_multiply(plan, position, samples))
            return FNC_ERROR_ARGUMENT;
    }
    parameter *added = study_add(plan, name, samples);
    if (!added)
        return FNC_ERROR_ARGUMENT;
    added->stride = plan->parameters[*first_sampled].stride;
    fnc_random random;
    fnc_random_init(&random, plan->seed, position, STREAM_OF_SAMPLES);
    for (int64_t i = 0; i < samples; i++) {
        char **place = &added->values[fnc_random_below(&random, i + 1)];
        added->values[i] = *place;
        if (set_point(place, range, (long double)i + fnc_random_uniform(&random), samples))
            return FNC_ERROR_MEMORY;
    }
    return 0;
}

static bool is_escape(const char *text) {
    return text[0] == '\\' && text[1] && strchr(",:\\", text[1]);
}

static size_t item_length(const char *list) {
    size_t length = 0;
    while (list[length] && list[length] != ',')
        length += 1 + is_escape(list + length);
    return length;
}

static int add_list(study *plan, const char *name, const char *list) {
    int64_t count = 1;
    for (const char *end = list + item_length(list); *end; end += 1 + item_length(end + 1))
        count++;
    if (study_multiply(plan, plan->parameter_count, count))
        return FNC_ERROR_ARGUMENT;
    parameter *added = study_add(plan, name, count);
    if (!added)
        return FNC_ERROR_ARGUMENT;
    for (int64_t i = 0; i < count; i++, list++) {
        size_t length = item_length(list);
        char *next = added->values[i] = calloc(length + 1, 1);
        if (!next)
            return fnc_fail("out of memory");
        for (const char *end = list + length; list < end; list++) {
            list += is_escape(list);
            *next++ = *list;
        }
    }
    return 0;
}

static int add_definition(study *plan, const char *definition, int64_t samples,
                          int64_t *first_sampled) {
    size_t length = study_name_length(definition, ".-");
    if (length == 0 || definition[length] != '=')
        return fnc_fail("write NAME=A,B,C or NAME=FROM:TO:COUNT, where NAME starts with a letter "
                        "and holds letters, digits, _, . and -");
    char *name = strndup(definition, length);
    if (!name)
        return fnc_fail("out of memory");
    const char *values = definition + length + 1;
    long double range[3];
    int numbers = read_range(values, range);
    int status = numbers == 3   ? add_grid(plan, name, range)
                 : numbers == 2 ? add_samples(plan, name, range, samples, first_sampled)
                                : add_list(plan, name, values);
    free(name);
    return status;
}

int study_add_definitions(study *plan, const char *const *definitions, size_t count,
                          int64_t samples) {
    int64_t first_sampled = -1;
    for (size_t i = 0; i < count; i++) {
        if (add_definition(plan, definitions[i], samples, &first_sampled)) {
            char cause[512];
            snprintf(cause, sizeof cause, "%s", fnc_error_message());
            return fnc_fail("--param %.80s: %s", definitions[i], cause);
        }
    }
    if (samples > 0 && first_sampled < 0)
        return fnc_fail("--samples needs a range to sample: --param NAME=FROM:TO");
    return 0;
}
