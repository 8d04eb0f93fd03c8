/* A round: one turn for each of this rank's work units, as StarPU tasks. */
#ifndef FNC_ROUND_H
#define FNC_ROUND_H

#include "codelets/group.h"
#include "lib/runtime/runtime.h"

typedef struct round_plan {
    struct starpu_codelet *codelets; /* for CPUs alone, and with devices */
    void *job;
    bool thread_safe;
    const char *unit_name; /* for messages: "block" */
    unsigned devices;      /* a bit for each that can run the job */
    bool follows_data;     /* the job is too light to be worth moving a unit for */
    /* Set for a job that calls no user's function, which may then run without a task. */
    int (*own_turn)(work_unit *unit, void *job);
} round_plan;

/* Returns when all have had their turn, with the error of the first unit that failed. The units'
 * times say what to expect of them, and are then set to what was measured. */
int round_run(fnc_runtime *runtime, const round_plan *plan, work_unit *const *units, int64_t count);

/* Turns a unit's failure, if it has one, into this thread's error, and clears it. */
int unit_error(const fnc_runtime *runtime, work_unit *unit, const char *unit_name);

/* Brings a unit back from its device, if it is on one, for the calling thread to use. A failure
 * shows as the unit's. */
void unit_fetch(fnc_runtime *runtime, work_unit *unit);

#endif
