/* Whether a sweep goes on, for all the threads of a rank. Any of them may call these. */
#ifndef FNC_CONTROL_H
#define FNC_CONTROL_H

#include "lib/base/bell.h"
#include "lib/runtime/runtime.h"

/* Either way no more calls start. After a request the running ones may still save their state. */
typedef enum sweep_ending { SWEEP_GOES_ON, SWEEP_STOPPED, SWEEP_FAILED } sweep_ending;

typedef struct sweep_control {
    fnc_runtime *runtime;
    atomic_bool *stopping; /* the flag that running batches look at */
    atomic_bool failed;
    bell caller, messenger; /* wake those two threads */
    pthread_mutex_t error_lock;
    saved_error error;
} sweep_control;

/* Close it whatever the result. */
int control_open(sweep_control *control, fnc_runtime *runtime, atomic_bool *stopping);
void control_close(sweep_control *control);

/* Ends the sweep because of a request, or of what happened on another rank. */
void control_end(sweep_control *control, sweep_ending ending);

/* Ends it if `status` is an error, and keeps the first such error. */
void control_check(sweep_control *control, int status);

/* Whether and how it is ending, after looking for a request to stop. */
sweep_ending control_ending(sweep_control *control);

#endif
