/* Text with {NAME} in it: an argument or a template. doc/sweep-command.md gives the rules. */
#ifndef APPS_SWEEP_PATTERN_H
#define APPS_SWEEP_PATTERN_H

#include "study.h"

typedef struct pattern {
    const char *text; /* followed by a NUL, and may hold others */
    size_t size;
    const char *file; /* for messages; NULL for an argument */
} pattern;

pattern pattern_of_argument(const char *word);

/* Fails at the first {NAME} that the study lacks or that cannot take its format, and warns of
 * what looks like a field and is none. */
int pattern_check(pattern source, const study *plan, run_context *run);

bool pattern_uses(pattern source, const study *plan, const char *name);

/* The text for one case, or NULL with a message. The caller frees it. `size` may be NULL. */
char *pattern_fill(pattern source, const study *plan, case_values given, size_t *size);

#endif
