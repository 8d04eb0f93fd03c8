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

/* The text for a case whose helper process died, for the caller to free. */
char *outcome_text_of_loss(const char *reason);

/* All but the outputs, whose text it returns. */
const char *outcome_read_head(const char *text, outcome *ending);

/* The caller releases the outputs, even after a failure. */
int outcome_from_text(const char *text, outcome *ending);

bool outcome_text_is_ok(const char *text);
bool outcome_text_is_skipped(const char *text);

#endif
