/* Command-line options. One table per command drives parsing, --help and summary.json. */
#ifndef APPS_COMMON_OPTIONS_H
#define APPS_COMMON_OPTIONS_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct option_spec option_spec;

/* A kind of value. A command may define its own. */
typedef struct option_type {
    /* Stores `text` in the field, or fails with what the option needs: "needs a number". It is
     * first called with the default, which is NULL where the option has none. */
    int (*parse)(const option_spec *option, const char *text, void *field);
    json_t *(*to_json)(const void *field);
} option_type;

/* The type of each field, and what it holds when there is neither a value nor a default. */
extern const option_type option_flag;    /* bool; false */
extern const option_type option_integer; /* int64_t; OPTION_UNSET */
extern const option_type option_real;    /* double; NaN */
extern const option_type option_shape;   /* int64_t[2], written 30x40; both OPTION_UNSET */
extern const option_type option_text;    /* const char *; NULL */
extern const option_type option_input;   /* the same, naming a file that results must not replace */

#define OPTION_UNSET INT64_MIN

/* A table ends with an entry that has no name. */
struct option_spec {
    const char *name;        /* without the dashes */
    const char *placeholder; /* stands for the value in --help; NULL for a flag */
    const option_type *type;
    size_t offset; /* of the field */
    const char *help;
    const char *fallback; /* the default, as a user would type it */
    double least, most;   /* the range of a number; `most` may be INFINITY */
    bool above_least;     /* `least` itself is out of range */
    bool operand;         /* given by position, not by name */
    bool after_dashes;    /* an operand that gets each word after -- in turn */
};

/* A table and the struct that its offsets refer to. A list of these ends with an empty one. */
typedef struct option_group {
    const option_spec *options;
    void *values;
} option_group;

typedef struct option_slot {
    const option_spec *option;
    void *field;
} option_slot;

/* The option or operand of that name; all NULL if there is none. */
option_slot options_find(const option_group *groups, const char *name);

/* Sets the defaults, then reads `words`, which ends with NULL and must outlive the values. */
int options_parse(const option_group *groups, char *const *words);

/* Whether -h or --help is among the options in `words`. */
bool options_ask_for_help(char *const *words);

void options_print_help(const option_spec *options);

/* The present values, under the options' names with _ for -. */
json_t *options_to_json(const option_group *groups);

#endif
