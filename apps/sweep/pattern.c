#include "pattern.h"

#include "field_format.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A name between `depth` braces on each side. Each two stand for one brace of the program's own,
 * and an odd one left over asks for the value. */
typedef struct field {
    const char *name;
    size_t length, depth;
    size_t format_length; /* with its colon, after the name */
} field;

pattern pattern_of_argument(const char *word) {
    return (pattern){word, strlen(word), NULL};
}

static bool is_named(field found, const char *name) {
    return strlen(name) == found.length && memcmp(found.name, name, found.length) == 0;
}

static bool is_built_in(field found) {
    return is_named(found, "index") || is_named(found, "seed") || is_named(found, "slot");
}

/* A table's heading may be in another letter case, if no second one is. */
static const parameter *parameter_of(field found, const study *plan) {
    const parameter *match = study_find(plan, found.name, found.length);
    if (match || is_built_in(found))
        return match;
    size_t matches = 0;
    for (size_t i = 0; i < plan->parameter_count; i++) {
        const parameter *varied = &plan->parameters[i];
        if (varied->from_table && strlen(varied->name) == found.length &&
            strncasecmp(varied->name, found.name, found.length) == 0) {
            match = varied;
            matches++;
        }
    }
    return matches == 1 ? match : NULL;
}

static bool is_known(field found, const study *plan) {
    return parameter_of(found, plan) || is_built_in(found);
}

static bool asks_for_value(field found) {
    return found.depth % 2 == 1;
}

/* Parts NAME:%8.3f, unless all of that is a table's heading. */
static void split_format(field *found, const study *plan) {
    const char *colon = memmem(found->name, found->length, ":%", 2);
    if (colon && !is_known(*found, plan)) {
        found->format_length = found->length - (colon - found->name);
        found->length -= found->format_length;
    }
}

static const char *end_of(field found) {
    return found.name + found.length + found.format_length;
}

/* Finds the next text in braces from *next on, and moves *next past it. */
static bool next_braces(pattern source, const study *plan, const char **next, field *found) {
    const char *end = source.text + source.size;
    for (const char *open = *next; (open = memchr(open, '{', end - open));) {
        size_t opening = strspn(open, "{");
        const char *name = open + opening;
        size_t length = strcspn(name, "{}"), closing = strspn(name + length, "}");
        *found = (field){name, length, opening < closing ? opening : closing, 0};
        split_format(found, plan);
        if (found->length > 0 && closing > 0) {
            *next = name + length + found->depth;
            return true;
        }
        open = name + length;
    }
    return false;
}

static bool is_shell_variable(pattern source, field found) {
    return found.name - source.text > 1 && found.name[-2] == '$';
}

static bool is_field(pattern source, const study *plan, field found) {
    if (is_shell_variable(source, found))
        return study_find(plan, found.name, found.length) || is_named(found, "index") ||
               is_named(found, "seed");
    return study_name_length(found.name, "") == found.length || is_known(found, plan);
}

static bool next_field(pattern source, const study *plan, const char **next, field *found) {
    while (next_braces(source, plan, next, found))
        if (is_field(source, plan, *found))
            return true;
    return false;
}

typedef struct field_place {
    char text[1024];
} field_place;

/* Such as "deck.in:3: {x}". */
static field_place place_of(pattern source, field found) {
    field_place place;
    size_t line = 1;
    for (const char *byte = source.text; byte < found.name; byte++)
        line += *byte == '\n';
    int length = (int)fmin((double)(found.length + found.format_length), 200);
    if (source.file)
        snprintf(place.text, sizeof place.text, "%s:%zu: {%.*s}", source.file, line, length,
                 found.name);
    else
        snprintf(place.text, sizeof place.text, "in the argument '%.200s': {%.*s}", source.text,
                 length, found.name);
    return place;
}

static int refuse_field(pattern source, const study *plan, field found) {
    char names[1024] = "";
    for (size_t i = 0; i < plan->parameter_count; i++) {
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "{%s}, ", plan->parameters[i].name);
    }
    return fnc_fail("%s is not one of %s{index}, {seed} and {slot}; write {{%.*s}} if the braces "
                    "are the program's own",
                    place_of(source, found).text, names, (int)fmin((double)found.length, 200),
                    found.name);
}

static bool read_format(field found, field_format *format) {
    return field_format_read(found.name + found.length + 1, found.format_length - 1, format);
}

/* A number that overflows its column shifts the next, and Fortran then reads other numbers. */
static int check_format(pattern source, const study *plan, field found, run_context *run) {
    field_format format;
    if (!read_format(found, &format))
        return fnc_fail("%s needs a format such as %%8.3f, %%12.5E, %%5d or %%-8s",
                        place_of(source, found).text);
    const parameter *varied = parameter_of(found, plan);
    value_text room;
    snprintf(room.text, sizeof room.text, "%" PRId64,
             is_named(found, "seed")   ? INT32_MAX
             : is_named(found, "slot") ? 0
                                       : plan->cases - 1);
    bool has_warned = false;
    for (int64_t which = 0; which < (varied ? varied->count : 1); which++) {
        char formatted[FIELD_FORMAT_ROOM];
        const char *value = varied ? study_value(varied, which, &room) : room.text;
        const char *fault = field_format_apply(&format, value, formatted);
        if (!fault && source.file && format.width && strlen(formatted) > (size_t)format.width)
            fault = "does not fit its columns";
        if (fault)
            return fnc_fail("%s: the value '%.60s' %s", place_of(source, found).text, value, fault);
        double exact = strtod(value, NULL), error = fabs(strtod(formatted, NULL) - exact);
        if (!has_warned && format.conversion != 's' && !strpbrk(value, "dD") &&
            error > 0.01 * fabs(exact)) {
            has_warned = true;
            run_warn(run, "%s rounds %s to %s, and results.csv will show the first",
                     place_of(source, found).text, value, formatted + strspn(formatted, " "));
        }
    }
    return 0;
}

/* { x } and {x:8.3f} are fields in other tools. */
static void warn_if_meant_as_field(pattern source, const study *plan, field found,
                                   run_context *run) {
    field meant = {.name = found.name + strspn(found.name, " ")};
    meant.length = strcspn(meant.name, " :!}");
    char after = meant.name[meant.length + strspn(meant.name + meant.length, " ")];
    if (after && strchr(":!}", after) && parameter_of(meant, plan) &&
        !is_shell_variable(source, found))
        run_warn(run, "%s is passed on as it is; for the value write {%.*s} or {%.*s:%%8.3f}",
                 place_of(source, found).text, (int)meant.length, meant.name, (int)meant.length,
                 meant.name);
}

int pattern_check(pattern source, const study *plan, run_context *run) {
    field found;
    for (const char *next = source.text; next_braces(source, plan, &next, &found);) {
        if (!is_field(source, plan, found))
            warn_if_meant_as_field(source, plan, found, run);
        else if (asks_for_value(found) && !is_known(found, plan))
            return refuse_field(source, plan, found);
        else if (asks_for_value(found) && found.format_length)
            FNC_TRY(check_format(source, plan, found, run));
    }
    return 0;
}

bool pattern_uses(pattern source, const study *plan, const char *name) {
    field found;
    for (const char *next = source.text; next_field(source, plan, &next, &found);)
        if (asks_for_value(found) && is_named(found, name))
            return true;
    return false;
}

static void put_value(FILE *stream, field found, const study *plan, case_values given) {
    const parameter *varied = parameter_of(found, plan);
    char formatted[FIELD_FORMAT_ROOM];
    value_text room;
    if (!varied)
        snprintf(room.text, sizeof room.text, "%" PRId64,
                 is_named(found, "seed")   ? study_seed(plan, given.index)
                 : is_named(found, "slot") ? given.slot
                                           : given.index);
    const char *value = varied ? study_unpack(given.packed, varied - plan->parameters) : room.text;
    field_format format;
    if (found.format_length && read_format(found, &format) &&
        !field_format_apply(&format, value, formatted))
        value = formatted;
    fputs(value, stream);
}

static void put_field(FILE *stream, field found, const study *plan, case_values given) {
    fwrite(found.name - found.depth, 1, found.depth / 2, stream);
    if (asks_for_value(found))
        put_value(stream, found, plan, given);
    else
        fwrite(found.name, 1, end_of(found) - found.name, stream);
    fwrite(end_of(found), 1, found.depth / 2, stream);
}

char *pattern_fill(pattern source, const study *plan, case_values given, size_t *size) {
    char *filled = NULL;
    size_t unwanted;
    FILE *stream = open_memstream(&filled, size ? size : &unwanted);
    if (stream) {
        const char *copied = source.text;
        field found;
        for (const char *next = copied; next_field(source, plan, &next, &found); copied = next) {
            fwrite(copied, 1, found.name - found.depth - copied, stream);
            put_field(stream, found, plan, given);
        }
        fwrite(copied, 1, source.text + source.size - copied, stream);
        bool failed = ferror(stream);
        if (fclose(stream) == 0 && !failed)
            return filled;
    }
    free(filled);
    fnc_fail("out of memory");
    return NULL;
}
