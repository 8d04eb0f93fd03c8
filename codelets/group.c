#include "codelets/group.h"

#include "lib/base/error.h"

#include <funcentric.h>
#include <string.h>

void work_group_run(work_group *group, void *buffers[], int (*turn)(work_unit *unit, void *job)) {
    error_clear();
    task_cost_begin(&group->cost);
    int kind = group->cost.kind;
    double start = group->cost.start;
    for (int i = 0; i < group->count; i++) {
        work_unit *unit = group->units[i];
        unit->device = kind == ON_DEVICE ? 1U << starpu_worker_get_devid(group->cost.worker) : 0;
        unit->on_device = kind == ON_DEVICE ? unit_device_copy(buffers[i]) : NULL;
        /* Copying it here may have failed. */
        if (unit->result == 0 && !atomic_load(group->failed))
            turn(unit, group->job);
        unit->on_device = NULL;
        if (unit->result != 0) {
            unit->reason = unit->reason ? unit->reason : strdup(fnc_error_message());
            atomic_store(group->failed, true);
        }
        double end = fnc_seconds();
        unit->seconds = unit->kind_seconds[kind] = end - start;
        start = end;
    }
    task_cost_end(&group->cost);
}
