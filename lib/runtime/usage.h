/* What the workers did: counts for a report, and events for a timeline. */
#ifndef FNC_USAGE_H
#define FNC_USAGE_H

#include "codelets/cost_model.h"
#include "codelets/slice.h"

#include <funcentric.h>

enum { MOST_WORKERS = STARPU_MAXCPUS + STARPU_MAXOPENCLDEVS, MOST_CODELETS = 8 };

typedef struct codelet_usage {
    const char *name;
    int64_t tasks;
    double seconds;
} codelet_usage;

/* Only its own worker writes to it. */
typedef struct worker_usage {
    _Alignas(128) codelet_usage codelets[MOST_CODELETS];
    fnc_slice events;
    int64_t events_dropped;
} worker_usage;

typedef struct usage_log {
    worker_usage *workers; /* by StarPU's number */
    bool reporting, tracing;
    FILE *trace; /* on rank 0 */
    double start;
    int64_t units_sent;
    _Atomic int64_t saving_nanoseconds; /* summed over the threads */
} usage_log;

/* Collective. Reads FUNCENTRIC_REPORT and FUNCENTRIC_TRACE on rank 0. */
int usage_start(fnc_runtime *runtime);

/* For a task's callback, on the worker that ran it. */
void usage_note_task(fnc_runtime *runtime, const char *codelet, const task_cost *cost);

/* From any thread: the time since `start` went on checkpoints. */
void usage_note_saving(fnc_runtime *runtime, double start);

/* Collective. Prints the report and writes the timeline, where they were asked for. */
int usage_publish(fnc_runtime *runtime);

void usage_free(usage_log *usage);

#endif
