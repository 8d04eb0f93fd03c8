/* What the tasks of the stepping patterns work on: a group of blocks or subdomains. Cheap ones
 * share a task, so that StarPU's cost for each does not show. */
#ifndef FNC_GROUP_H
#define FNC_GROUP_H

#include "codelets/cost_model.h"

#include <stdatomic.h>
#include <stdbool.h>

typedef struct device_buffer {
    struct _cl_mem *memory;
    size_t capacity;
} device_buffer;

/* A unit as one device holds it. */
typedef struct device_copy {
    device_buffer values, other;
} device_copy;

/* The first member of a block or a subdomain. */
typedef struct work_unit {
    starpu_data_handle_t handle;
    int64_t index;
    double seconds;                    /* of its last turn */
    double kind_seconds[WORKER_KINDS]; /* of its last on each kind of worker; 0 for none */
    unsigned device;        /* the bit of the device that has its values; 0 for the host */
    device_copy *on_device; /* during a turn on a device */
    /* How its last turn failed, if it did. */
    int result;
    const char *callback; /* NULL where the library itself found the fault: `result` is a status */
    char *reason;
} work_unit;

/* A task's argument. Its buffers are the units' handles. */
typedef struct work_group {
    task_cost cost;
    work_unit **units;
    int count;
    void *job;           /* the codelet's own */
    atomic_bool *failed; /* shared by a round, which need not go on after a failure */
} work_group;

/* Gives each unit its turn, and keeps its time and any failure. */
void work_group_run(work_group *group, void *buffers[], int (*turn)(work_unit *unit, void *job));

/* Passes on a callback's result, and notes the name of the first one that fails. */
static inline int unit_called(work_unit *unit, const char *callback, int result) {
    if (result != 0 && unit->result == 0) {
        unit->result = result;
        unit->callback = callback;
    }
    return result;
}

/* Fails a turn with a status and message of the library's own. */
#define unit_fault(unit, status, ...) (fnc_fail(__VA_ARGS__), unit_called(unit, NULL, status))

/* The same for a status that a function of the library's has returned. */
#define unit_check(unit, status) unit_called(unit, NULL, status)

#endif
