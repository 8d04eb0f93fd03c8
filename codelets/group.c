#include "codelets/group.h"

#include <funcentric.h>
#include <string.h>

void work_group_run(work_group *group, int (*turn)(work_unit *unit, void *job)) {
    fnc_fail("%s", "");
    double start = fnc_seconds();
    for (int i = 0; i < group->count && !atomic_load(group->failed); i++) {
        work_unit *unit = group->units[i];
        turn(unit, group->job);
        if (unit->result != 0) {
            unit->reason = strdup(fnc_error_message());
            atomic_store(group->failed, true);
        }
        double end = fnc_seconds();
        unit->seconds = end - start;
        start = end;
    }
}
