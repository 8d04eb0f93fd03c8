/* A small file in --out that says how far a run has come, for `funcentric status`. It is replaced
 * whole, so a reader needs no lock. A run that cannot write it goes on without. */
#ifndef APPS_COMMON_HEARTBEAT_H
#define APPS_COMMON_HEARTBEAT_H

#include <funcentric.h>
#include <jansson.h>

typedef struct heartbeat {
    const char *folder, *command; /* no folder: there is no file */
    fnc_progress progress;
    double written_at;
} heartbeat;

void heartbeat_begin(heartbeat *beat, const char *folder, const char *command);

/* Writes at most once a second. */
void heartbeat_note(heartbeat *beat, const fnc_progress *progress);

/* Leaves the reason why the run ended early, or with NULL removes the file. */
void heartbeat_end(heartbeat *beat, const char *reason);

/* NULL, or an object with command, host, process, written, done, total, seconds, resumed, and
 * once the run has ended, reason. */
json_t *heartbeat_read(const char *folder);

#endif
