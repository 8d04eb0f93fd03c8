/* The journal of a study: its description, every case and every attempt. Rank 0 appends to it, and
 * anyone may read it at any time. doc/checkpoint-format.md has the layout. */
#ifndef APPS_SWEEP_LEDGER_H
#define APPS_SWEEP_LEDGER_H

#include <jansson.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define LEDGER_FILE "cases.log"

typedef enum case_state {
    CASE_ABSENT,
    CASE_DROPPED, /* an extension left it out; it keeps its index and outcome, should it come back
                   */
    CASE_WAITING,
    CASE_DEALT, /* never saved */
    CASE_OK,
    CASE_FAILED,
    CASE_SKIPPED,
    CASE_STATES
} case_state;

enum { RECORD_STUDY = 'S', RECORD_CASE = 'C', RECORD_DROPPED = 'D', RECORD_ATTEMPT = 'A' };

/* For a case, the text is its outcome or "", and the key stands for its names and values. */
typedef struct ledger_record {
    char kind;
    int64_t index;
    uint64_t key;
    const char *text, *values;
    size_t values_size;
} ledger_record;

/* All zero is an empty one. It holds nine bytes for each case. */
typedef struct ledger {
    char path[PATH_MAX + 32];
    json_t *description; /* NULL if it has none */
    int64_t count, capacity, in_state[CASE_STATES];
    int64_t *offsets;
    uint8_t *states;
    FILE *file, *writing;
    int64_t end;
    char *buffer;
    size_t room;
} ledger;

/* A file that is not there is an empty ledger. Call ledger_close even after a failure. */
int ledger_load(ledger *book, const char *folder);
void ledger_close(ledger *book);

/* Starts a new version beside the old one, which stays until ledger_commit. */
int ledger_begin(ledger *book, const char *folder, json_t *description);
int ledger_commit(ledger *book);

/* To a ledger that was begun. A later record of a case takes the place of an earlier one. */
int ledger_append(ledger *book, const ledger_record *record);

/* Hands what was appended to the system, and with `to_disk` waits until it is safe. */
int ledger_flush(ledger *book, bool to_disk);

/* A record lasts until the next one is read. */
int ledger_get(ledger *book, int64_t index, ledger_record *record);

/* Reads the next attempt from *offset on, which starts at 0. Returns false after the last. */
bool ledger_next_attempt(ledger *book, int64_t *offset, ledger_record *record);

void ledger_set_state(ledger *book, int64_t index, case_state state);

static inline bool ledger_has_outcome(const ledger *book, int64_t index) {
    return book->states[index] >= CASE_OK;
}

static inline int64_t ledger_finished(const ledger *book) {
    return book->in_state[CASE_OK] + book->in_state[CASE_FAILED] + book->in_state[CASE_SKIPPED];
}

/* Those of the present study. */
static inline int64_t ledger_cases(const ledger *book) {
    return ledger_finished(book) + book->in_state[CASE_WAITING] + book->in_state[CASE_DEALT];
}

#endif
