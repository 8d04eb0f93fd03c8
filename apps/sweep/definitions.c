#include "definitions.h"

#include "apps/common/table/number.h"
#include "sobol.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct design {
    study *plan;
    run_context *run;
    sampling samples;
    int sampled;          /* ranges so far */
    size_t first_sampled; /* the position of the first */
} design;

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

static int add_grid(design *made, const char *name, range span, long double points) {
    if (points < 1 || points > STUDY_MAX_CASES || points != rintl(points))
        return fnc_fail("the COUNT of FROM:TO:COUNT must be a whole number from 1 to %d, and not a "
                        "step; write \\: for a colon in a value",
                        STUDY_MAX_CASES);
    int64_t count = (int64_t)points;
    FNC_TRY(range_check(&span, count));
    FNC_TRY(study_multiply(made->plan, made->plan->parameter_count, count));
    parameter *added = study_add(made->plan, name, count, false);
    if (!added)
        return FNC_ERROR_ARGUMENT;
    added->span = span;
    if (count == 1 && span.numbers[0] != span.numbers[1])
        run_warn(made->run,
                 "%s has the one value %s, since a range is FROM:TO:COUNT and not FROM:STEP:TO",
                 name, range_grid_point(&span, 0, 1).text);
    return 0;
}

static int64_t drawn_points(const json_t *cube_ends) {
    return json_integer_value(json_array_get(cube_ends, json_array_size(cube_ends) - 1));
}

/* One side of each Latin hypercube: a point in each of its equal strata, in random order. */
static void draw_cubes(const design *made, share *shares, uint64_t position) {
    int64_t first = 0;
    for (uint64_t cube = 0; first < made->samples.count; cube++) {
        int64_t size = json_integer_value(json_array_get(made->samples.cube_ends, cube)) - first;
        fnc_random random;
        fnc_random_init(&random, made->plan->seed, position | cube << 32, STREAM_OF_SAMPLES);
        for (int64_t i = 0; i < size; i++) {
            share *place = &shares[first + fnc_random_below(&random, i + 1)];
            shares[first + i] = *place;
            *place = (share){fnc_random_uniform(&random), (int32_t)i, (int32_t)size};
        }
        first += size;
    }
}

static void draw_sobol(const design *made, share *shares) {
    fnc_random random;
    fnc_random_init(&random, made->plan->seed, made->sampled, STREAM_OF_SHIFTS);
    sobol_axis axis;
    sobol_begin(&axis, made->sampled, (uint32_t)fnc_random_bits(&random));
    for (int64_t i = 0; i < made->samples.count; i++)
        shares[i] = (share){sobol_point(&axis, (uint32_t)i), 0, 1};
}

static int add_samples(design *made, const char *name, range span) {
    study *plan = made->plan;
    sampling samples = made->samples;
    if (samples.count < 1)
        return fnc_fail("a range needs FROM:TO:COUNT or --samples; write \\: for a colon in a "
                        "value");
    if (samples.is_sobol && made->sampled == SOBOL_DIMENSIONS)
        return fnc_fail("--sobol takes at most %d ranges", SOBOL_DIMENSIONS);
    FNC_TRY(range_check(&span, 0));
    size_t position = plan->parameter_count;
    if (made->sampled == 0) {
        made->first_sampled = position;
        FNC_TRY(study_multiply(plan, position, samples.count));
    }
    parameter *added = study_add(plan, name, samples.count, false);
    if (!added)
        return FNC_ERROR_ARGUMENT;
    added->span = span;
    added->stride = plan->parameters[made->first_sampled].stride;
    int64_t room = samples.is_sobol ? samples.count : drawn_points(samples.cube_ends);
    if (!(added->shares = calloc(room, sizeof *added->shares)))
        return fnc_fail("out of memory");
    if (samples.is_sobol)
        draw_sobol(made, added->shares);
    else
        draw_cubes(made, added->shares, position);
    made->sampled++;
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
    parameter *added = study_add(plan, name, count, true);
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

static int add_values(design *made, const char *name, const range_scale *scale,
                      const char *values) {
    long double numbers[3] = {0};
    int count = read_range(values, numbers);
    range span = {scale ? *scale : SCALE_LINEAR, {numbers[0], numbers[1]}};
    if (count == 3)
        return add_grid(made, name, span, numbers[2]);
    if (count == 2 && span.scale == SCALE_INTEGER && made->samples.count < 1)
        return add_grid(made, name, span, rintl(fabsl(numbers[1] - numbers[0])) + 1);
    if (count == 2)
        return add_samples(made, name, span);
    if (scale)
        return fnc_fail("a scale needs two or three numbers joined by colons");
    if (strstr(values, UNICODE_MINUS))
        run_warn(made->run, "%s holds a Unicode minus, which few programs read; write -", name);
    return add_list(made->plan, name, values);
}

static int add_definition(design *made, const char *definition) {
    size_t length = study_name_length(definition, ".-");
    const char *mark = definition + length, *equals = strchr(mark, '=');
    if (length == 0 || !equals || (equals != mark && *mark != ':'))
        return fnc_fail("write NAME=A,B,C or NAME=FROM:TO:COUNT, where NAME starts with a letter "
                        "and holds letters, digits, _, . and -");
    range_scale scale =
        *mark == ':' ? range_scale_named(mark + 1, equals - mark - 1) : SCALE_LINEAR;
    if (scale == SCALES)
        return fnc_fail("the scales are :log, :int, :normal and :lognormal");
    char *name = strndup(definition, length);
    int status = name ? add_values(made, name, *mark == ':' ? &scale : NULL, equals + 1)
                      : fnc_fail("out of memory");
    free(name);
    return status;
}

int definitions_add(study *plan, run_context *run, word_list definitions, sampling samples) {
    design made = {.plan = plan, .run = run, .samples = samples};
    if (samples.is_sobol && samples.count < 1)
        return fnc_fail("--sobol needs --samples N");
    if (!samples.is_sobol && samples.count > drawn_points(samples.cube_ends) &&
        json_array_append_new(samples.cube_ends, json_integer(samples.count)))
        return fnc_fail("out of memory");
    for (size_t i = 0; i < definitions.count; i++) {
        if (add_definition(&made, definitions.words[i])) {
            char cause[512];
            snprintf(cause, sizeof cause, "%s", fnc_error_message());
            return fnc_fail("--param %.80s: %s", definitions.words[i], cause);
        }
    }
    if (samples.count > 0 && made.sampled == 0)
        return fnc_fail("--samples needs a range to sample: --param NAME=FROM:TO");
    return 0;
}
