/* The Test Anything Protocol for serial C tests. */
#ifndef TESTS_TAP_H
#define TESTS_TAP_H

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

static int tap_count, tap_failures;

static inline bool tap_report(bool passed, const char *format, va_list arguments) {
    printf("%s %d - ", passed ? "ok" : "not ok", ++tap_count);
    vprintf(format, arguments);
    putchar('\n');
    fflush(stdout);
    tap_failures += !passed;
    return passed;
}

__attribute__((format(printf, 2, 3))) static inline bool ok(bool passed, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    tap_report(passed, format, arguments);
    va_end(arguments);
    return passed;
}

static inline void skip(const char *what, const char *why) {
    printf("ok %d - %s # SKIP %s\n", ++tap_count, what, why);
}

/* Prints the plan and gives main's result. */
static inline int done_testing(void) {
    if (tap_count == 0)
        ok(false, "the test program asserts something");
    printf("1..%d\n", tap_count);
    return tap_failures != 0;
}

#endif
