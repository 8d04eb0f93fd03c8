/* Calls the user's progress callback, at a limited rate. For rank 0's calling thread. */
#ifndef FNC_PROGRESS_H
#define FNC_PROGRESS_H

#include "lib/runtime/runtime.h"

#define PROGRESS_INTERVAL 0.1

typedef struct progress_meter {
    fnc_progress_fn *callback; /* NULL on other ranks */
    void *user;
    double start, last_report, done, total, resumed;
} progress_meter;

progress_meter progress_begin(const fnc_runtime *runtime, fnc_progress_fn *callback, void *user,
                              double total, double resumed);

bool progress_is_due(const progress_meter *meter);

/* Reports now. The figure that the user sees never falls. */
int progress_report(progress_meter *meter, double done);

/* Takes any bar off the screen, before finalize or the program can print. */
void progress_end(const progress_meter *meter);

#endif
