/* Text with {NAME} in it: an argument or a template. doc/sweep-command.md gives the rules. */
#ifndef APPS_SWEEP_PATTERN_H
#define APPS_SWEEP_PATTERN_H

#include "study.h"

typedef struct pattern {
    const char *text; /* followed by a NUL, and may hold others */
    size_t size;
    const char *file; /* for messages; NULL for an argument */
} pattern;

/* Fails at the first {NAME} that the study lacks. */
int pattern_check(pattern source, const study *plan);

bool pattern_uses(pattern source, const study *plan, const char *name);

/* The text for one case, or NULL with a message. The caller frees it. `size` may be NULL. */
char *pattern_fill(pattern source, const study *plan, int64_t index, size_t *size);

#endif
