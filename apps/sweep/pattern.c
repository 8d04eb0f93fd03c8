#include "pattern.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A name between `depth` braces on each side. Each two stand for one brace of the program's own,
 * and an odd one left over asks for the value. */
typedef struct field {
    const char *name;
    size_t length, depth;
} field;

static bool is_named(field found, const char *name) {
    return strlen(name) == found.length && memcmp(found.name, name, found.length) == 0;
}

static bool is_built_in(field found) {
    return is_named(found, "index") || is_named(found, "seed");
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

/* Finds the next field from *next on, and moves *next past it. */
static bool next_field(pattern source, const study *plan, const char **next, field *found) {
    const char *end = source.text + source.size;
    for (const char *open = *next; (open = memchr(open, '{', end - open));) {
        size_t opening = strspn(open, "{");
        const char *name = open + opening;
        size_t length = strcspn(name, "{}"), closing = strspn(name + length, "}");
        *found = (field){name, length, opening < closing ? opening : closing};
        bool shell_variable = opening == 1 && open > source.text && open[-1] == '$';
        bool is_field = shell_variable
                            ? study_find(plan, name, length) || is_built_in(*found)
                            : study_name_length(name, "") == length || is_known(*found, plan);
        if (length > 0 && closing > 0 && is_field) {
            *next = name + length + found->depth;
            return true;
        }
        open = name + length;
    }
    return false;
}

static int refuse_field(pattern source, const study *plan, field found) {
    char place[1024], names[1024] = "";
    size_t line = 1;
    for (const char *byte = source.text; byte < found.name; byte++)
        line += *byte == '\n';
    if (source.file)
        snprintf(place, sizeof place, "%s:%zu", source.file, line);
    else
        snprintf(place, sizeof place, "in the argument '%.200s'", source.text);
    for (size_t i = 0; i < plan->parameter_count; i++) {
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "{%s}, ", plan->parameters[i].name);
    }
    int length = found.length < 200 ? (int)found.length : 200;
    return fnc_fail("%s: {%.*s} is not one of %s{index} and {seed}; write {{%.*s}} if the braces "
                    "are the program's own",
                    place, length, found.name, names, length, found.name);
}

int pattern_check(pattern source, const study *plan) {
    field found;
    for (const char *next = source.text; next_field(source, plan, &next, &found);)
        if (asks_for_value(found) && !is_known(found, plan))
            return refuse_field(source, plan, found);
    return 0;
}

bool pattern_uses(pattern source, const study *plan, const char *name) {
    field found;
    for (const char *next = source.text; next_field(source, plan, &next, &found);)
        if (asks_for_value(found) && is_named(found, name))
            return true;
    return false;
}

static void put_field(FILE *stream, field found, const study *plan, int64_t index) {
    const parameter *varied = parameter_of(found, plan);
    fwrite(found.name - found.depth, 1, found.depth / 2, stream);
    if (!asks_for_value(found))
        fwrite(found.name, 1, found.length, stream);
    else if (varied)
        fputs(study_value(varied, index), stream);
    else
        fprintf(stream, "%" PRId64, is_named(found, "seed") ? study_seed(plan, index) : index);
    fwrite(found.name + found.length, 1, found.depth / 2, stream);
}

char *pattern_fill(pattern source, const study *plan, int64_t index, size_t *size) {
    char *filled = NULL;
    size_t unwanted;
    FILE *stream = open_memstream(&filled, size ? size : &unwanted);
    if (stream) {
        const char *copied = source.text;
        field found;
        for (const char *next = copied; next_field(source, plan, &next, &found); copied = next) {
            fwrite(copied, 1, found.name - found.depth - copied, stream);
            put_field(stream, found, plan, index);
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
