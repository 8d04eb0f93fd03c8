/* getopt_long is not used because it takes abbreviations, which a later option could break. */
#include "options.h"

#include <funcentric.h>
#include <stdio.h>
#include <string.h>

enum { HELP_INDENT = 26, HELP_WIDTH = 80, LINE_SIZE = 512 };

static void *field_of(const option_group *group, const option_spec *option) {
    return (char *)group->values + option->offset;
}

static option_slot find_named(const option_group *groups, const char *name, size_t length) {
    for (const option_group *group = groups; group->options; group++)
        for (const option_spec *option = group->options; option->name; option++)
            if (!option->operand && strlen(option->name) == length &&
                strncmp(option->name, name, length) == 0)
                return (option_slot){option, field_of(group, option)};
    return (option_slot){0};
}

option_slot options_find(const option_group *groups, const char *name) {
    for (const option_group *group = groups; group->options; group++)
        for (const option_spec *option = group->options; option->name; option++)
            if (strcmp(option->name, name) == 0)
                return (option_slot){option, field_of(group, option)};
    return (option_slot){0};
}

static option_slot find_operand(const option_group *groups, int position, bool after_dashes) {
    for (const option_group *group = groups; group->options; group++)
        for (const option_spec *option = group->options; option->name; option++)
            if (option->after_dashes ? after_dashes : option->operand && position-- == 0)
                return (option_slot){option, field_of(group, option)};
    return (option_slot){0};
}

static int store(option_slot slot, const char *text) {
    const option_spec *option = slot.option;
    if (option->type->parse(option, text, slot.field) == 0)
        return 0;
    char need[LINE_SIZE];
    snprintf(need, sizeof need, "%s", fnc_error_message());
    if (option->operand)
        return fnc_fail("%s %s, not '%s'", option->placeholder, need, text);
    return fnc_fail("--%s %s, not '%s'", option->name, need, text);
}

static int set_defaults(const option_group *groups) {
    for (const option_group *group = groups; group->options; group++)
        for (const option_spec *option = group->options; option->name; option++)
            if (store((option_slot){option, field_of(group, option)}, option->fallback))
                return FNC_ERROR_ARGUMENT;
    return 0;
}

static bool is_long_option(const char *word) {
    return strncmp(word, "--", 2) == 0;
}

/* Reads "--name", "--name=value" or "--name value", and leaves *next on the last word it used. */
static int parse_named(const option_group *groups, char *const **next) {
    const char *word = **next;
    size_t length = strcspn(word, "=");
    option_slot slot = {0};
    if (is_long_option(word))
        slot = find_named(groups, word + 2, length - 2);
    if (!slot.option)
        return fnc_fail("unknown option '%.*s'", (int)length, word);

    const option_spec *option = slot.option;
    if (!option->placeholder)
        return word[length] ? fnc_fail("--%s takes no value", option->name) : store(slot, "");
    if (word[length])
        return store(slot, word + length + 1);
    const char *value = (*next)[1];
    if (!value || is_long_option(value))
        return fnc_fail("--%s needs a value: --%s %s", option->name, option->name,
                        option->placeholder);
    ++*next;
    return store(slot, value);
}

static int refuse_operand(const option_group *groups, const char *word) {
    const option_spec *last = find_operand(groups, -1, true).option;
    if (last)
        return fnc_fail("unexpected argument '%s'; put -- before %s", word, last->placeholder);
    return fnc_fail("unexpected argument '%s'", word);
}

int options_parse(const option_group *groups, char *const *words) {
    int status = set_defaults(groups);
    int operands = 0;
    bool only_operands = false;
    for (char *const *next = words; *next && !status; next++) {
        const char *word = *next;
        if (!only_operands && strcmp(word, "--") == 0) {
            only_operands = true;
        } else if (!only_operands && word[0] == '-' && word[1]) {
            status = parse_named(groups, &next);
        } else {
            option_slot slot = find_operand(groups, operands++, only_operands);
            status = slot.option ? store(slot, word) : refuse_operand(groups, word);
        }
    }
    return status ? FNC_ERROR_ARGUMENT : 0;
}

bool options_ask_for_help(char *const *words) {
    for (; *words && strcmp(*words, "--") != 0; words++)
        if (strcmp(*words, "--help") == 0 || strcmp(*words, "-h") == 0)
            return true;
    return false;
}

/* Prints `text` in the right-hand column, given that the line already reaches `column`. */
static void print_wrapped(const char *text, int column) {
    while (*text) {
        int length = (int)strcspn(text, " ");
        if (column + 1 + length > HELP_WIDTH) {
            putchar('\n');
            column = 0;
        }
        int gap = column < HELP_INDENT ? HELP_INDENT - column : 1;
        column += printf("%*s%.*s", gap, "", length, text);
        text += length + (text[length] == ' ');
    }
    putchar('\n');
}

void options_print_help(const option_spec *options) {
    for (const option_spec *option = options; option->name; option++) {
        int column = option->operand ? printf(" ") : printf("  --%s", option->name);
        if (option->placeholder)
            column += printf(" %s", option->placeholder);
        if (column >= HELP_INDENT - 1) {
            putchar('\n');
            column = 0;
        }
        char text[LINE_SIZE];
        if (option->fallback)
            snprintf(text, sizeof text, "%s (default %s)", option->help, option->fallback);
        else
            snprintf(text, sizeof text, "%s", option->help);
        print_wrapped(text, column);
    }
}

json_t *options_to_json(const option_group *groups) {
    json_t *values = json_object();
    for (const option_group *group = groups; group->options; group++) {
        for (const option_spec *option = group->options; option->name; option++) {
            char key[LINE_SIZE];
            snprintf(key, sizeof key, "%s", option->name);
            for (char *dash = strchr(key, '-'); dash; dash = strchr(dash, '-'))
                *dash = '_';
            json_object_set_new(values, key, option->type->to_json(field_of(group, option)));
        }
    }
    return values;
}
