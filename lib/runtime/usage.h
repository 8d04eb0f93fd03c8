/* What the workers did: counts for a report, and events for a timeline. */
#ifndef FNC_USAGE_H
#define FNC_USAGE_H

#include "codelets/cost_model.h"
#include "lib/base/slice.h"
#include "lib/comm/world.h"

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

/* A task's lane is that of its CPU worker, its device, or the helper process that it ran in. */
#define HELPER_LANE(helper) (MOST_WORKERS + (helper))

typedef struct usage_log {
    const world *ranks;
    worker_usage *lanes;
    int lane_count;
    bool reporting, tracing;
    FILE *trace; /* on rank 0 */
    double start;
    int64_t migrations, units_sent;
    _Atomic int64_t saving_nanoseconds; /* summed over the threads */
} usage_log;

/* Collective. Reads FUNCENTRIC_REPORT and FUNCENTRIC_TRACE on rank 0. */
int usage_start(usage_log *usage, const world *ranks, int helpers);

/* For a task's callback. */
void usage_note_task(usage_log *usage, const char *codelet, const task_cost *cost);

/* From any thread: the time since `start` went on checkpoints. */
void usage_note_saving(usage_log *usage, double start);

/* This rank's. */
void usage_count_tasks(const usage_log *usage, int64_t counts[WORKER_KINDS]);

/* Collective. Prints the report and writes the timeline, where they were asked for. */
int usage_publish(const usage_log *usage, const char *scheduler, const char *host);

void usage_free(usage_log *usage);

#endif
