/* What the tasks of the stepping patterns work on: a group of blocks or subdomains. Cheap ones
 * share a task, so that StarPU's cost for each does not show. */
#ifndef FNC_GROUP_H
#define FNC_GROUP_H

#include "codelets/unit_interface.h"

#include <stdatomic.h>
#include <stdbool.h>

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

#endif
