/* The runtime as the drivers see it. */
#ifndef FNC_RUNTIME_H
#define FNC_RUNTIME_H

#include "lib/comm/meeting.h"
#include "lib/runtime/facts.h"
#include "lib/runtime/placement.h"
#include "lib/runtime/usage.h"
#include "lib/runtime/workers.h"

#include <pthread.h>
#include <stdatomic.h>

/* Something that fnc_stop frees if the program has not. `release` takes it off the list. */
typedef struct runtime_dependent {
    struct runtime_dependent *next;
    void (*release)(struct runtime_dependent *dependent);
    /* Optional. Takes its data from StarPU before a restart, and gives them back after it. */
    void (*set_registered)(struct runtime_dependent *dependent, bool registered);
} runtime_dependent;

struct fnc_runtime {
    world world;
    meetings meetings;
    placement placement;
    worker_team team;
    job_facts facts;
    usage_log usage;
    pthread_t calling_thread;
    bool in_pattern;
    int core_holds;
    runtime_dependent *dependents;
    int decompositions;
    atomic_int open_sweeps;
    uint64_t objects_made; /* numbers them alike on all ranks */
    const char *warning;
    double deadline; /* on the clock of fnc_seconds; 0 for none */
};

/* Refuses a collective call with no runtime, from another thread or from inside a pattern. */
int runtime_check_caller(const fnc_runtime *runtime, const char *function);

/* Collective, after that: see meeting_attend. This form shows static analysis that a local failure
 * stays one. */
static inline int runtime_meet(fnc_runtime *runtime, const char *function, int status,
                               uint64_t digest, const char *what) {
    int agreed = meeting_attend(&runtime->meetings, function, status, digest, what);
    return agreed != 0 ? agreed : status;
}

/* Collective. Both, for a call with no arguments to compare. */
int runtime_begin_call(fnc_runtime *runtime, const char *function);

/* Collective, after a callback that runs on all ranks and may make collective calls of its own. A
 * rank that fails in it early then leaves no other waiting. */
int runtime_end_callback(fnc_runtime *runtime, const char *name, int result);

/* Binding costs microseconds, so a loop of short rounds holds worker 0's core throughout. */
void runtime_hold_core(fnc_runtime *runtime, bool held);

/* These bracket a pattern. Between them the calling thread is CPU worker 0, on its core. */
void runtime_enter(fnc_runtime *runtime);
void runtime_leave(fnc_runtime *runtime);

/* Any thread may close an isolated sweep, so these take the baton. */
void runtime_remember(fnc_runtime *runtime, runtime_dependent *dependent);
void runtime_forget(fnc_runtime *runtime, const runtime_dependent *dependent);

#endif
