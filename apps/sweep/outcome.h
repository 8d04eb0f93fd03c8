/* How a case ended. It travels between processes and ranks as lines of text: the status, the
 * seconds, a remark, and then name=value for each output. */
#ifndef APPS_SWEEP_OUTCOME_H
#define APPS_SWEEP_OUTCOME_H

#include <jansson.h>
#include <stdbool.h>

#define STATUS_OK "ok"
#define STATUS_ERROR "error" /* not the program's failure but ours, which the remark explains */
#define STATUS_SKIPPED "skipped"

typedef struct outcome {
    char status[16];
    double seconds; /* NaN if it did not run */
    char remark[512];
    json_t *outputs; /* names and texts, in the order first printed; may be NULL */
} outcome;

/* The caller frees the text. NULL if memory runs out. */
char *outcome_to_text(const outcome *ending);

/* The caller releases the outputs, even after a failure. */
int outcome_from_text(const char *text, outcome *ending);

bool outcome_text_is_ok(const char *text);

/* Gives the text as the reason of a failure, and returns fnc_fail's status. Outputs that a reason
 * has no room for are left out, and the remark then says so. */
int outcome_fail_with_text(const char *text);

#endif
