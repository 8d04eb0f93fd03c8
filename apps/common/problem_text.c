#include "problem_text.h"

#include <funcentric.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NOT_GIVEN "not given"

enum { NAME_SIZE = 64 };

static void print_real(FILE *stream, double value) {
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    fputs(text, stream);
}

static void print_item(FILE *stream, const json_t *item) {
    if (json_is_real(item))
        print_real(stream, json_real_value(item));
    else if (json_is_boolean(item))
        fputs(json_is_true(item) ? "given" : NOT_GIVEN, stream);
    else if (json_is_null(item))
        fputs(NOT_GIVEN, stream);
    else
        json_dumpf(item, stream, JSON_ENCODE_ANY | JSON_ENSURE_ASCII);
}

static json_t *value_as_text(option_slot slot) {
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return NULL;
    json_t *value = slot.option->type->to_json(slot.field);
    for (size_t i = 0; i < json_array_size(value); i++) {
        if (i > 0)
            fputc(slot.option->type == &option_shape ? 'x' : ',', stream);
        print_item(stream, json_array_get(value, i));
    }
    if (json_array_size(value) == 0)
        print_item(stream, json_is_array(value) ? json_null() : value);
    json_decref(value);
    json_t *result = fclose(stream) ? NULL : json_string(text);
    free(text);
    return result;
}

void problem_add_options(json_t *problem, const option_group *groups, const char *const *names) {
    for (; names && *names; names++) {
        option_slot slot = options_find(groups, *names);
        char key[NAME_SIZE];
        snprintf(key, sizeof key, "%s%s", slot.option->operand ? "the " : "--", *names);
        json_object_set_new(problem, key, value_as_text(slot));
    }
}

void problem_lend_options(const json_t *earlier, const option_group *groups,
                          const char *const *names, char *list, size_t size) {
    list[0] = '\0';
    for (; names && *names; names++) {
        char key[NAME_SIZE];
        snprintf(key, sizeof key, "--%s", *names);
        const char *text = json_string_value(json_object_get(earlier, key));
        option_slot slot = options_find(groups, *names);
        json_t *own = slot.option->type->to_json(slot.field);
        bool wanted = text && json_is_null(own);
        json_decref(own);
        size_t used = strlen(list);
        if (wanted && slot.option->type->parse(slot.option, text, slot.field))
            slot.option->type->parse(slot.option, NULL, slot.field);
        else if (wanted)
            snprintf(list + used, size - used, " %s %s", key, text);
    }
}

char *problem_lines(json_t *problem) {
    char *lines = NULL;
    size_t size;
    FILE *stream = open_memstream(&lines, &size);
    if (!stream)
        return NULL;
    const char *name;
    json_t *value;
    json_object_foreach(problem, name, value) {
        if (json_is_string(value))
            fprintf(stream, "%s=%s\n", name, json_string_value(value));
    }
    if (fclose(stream) == 0)
        return lines;
    free(lines);
    return NULL;
}

uint64_t problem_hash_text(const char *text, uint64_t earlier) {
    return fnc_fingerprint(text ? text : "", text ? strlen(text) + 1 : 0, earlier);
}
