/* Just enough JSON output for the programs that show what a reader read. */
#ifndef TESTS_APPS_TABLE_JSON_H
#define TESTS_APPS_TABLE_JSON_H

#include <funcentric/status.h>
#include <stdio.h>

static inline void print_string(const char *string) {
    putchar('"');
    for (; *string; string++) {
        if (*string == '"' || *string == '\\' || (unsigned char)*string < ' ')
            printf("\\u%04x", *string);
        else
            putchar(*string);
    }
    putchar('"');
}

static inline void print_strings(char *const *strings, size_t first, size_t count) {
    putchar('[');
    for (size_t i = 0; i < count; i++) {
        fputs(i ? ", " : "", stdout);
        print_string(strings[first + i]);
    }
    putchar(']');
}

/* Gives the exit status for bad input. */
static inline int print_refusal(void) {
    fprintf(stderr, "%s\n", fnc_error_message());
    return 2;
}

#endif
