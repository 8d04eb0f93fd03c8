#include "lib/runtime/runtime.h"

#include <string.h>

int runtime_check_caller(const fnc_runtime *runtime, const char *function) {
    if (!runtime)
        return fail(FNC_ERROR_ARGUMENT, "%s needs a runtime from fnc_start", function);
    if (!runtime->team.started && strcmp(function, "fnc_stop") != 0)
        return fail(FNC_ERROR_SYSTEM, "StarPU could not be started with the devices");
    if (!pthread_equal(runtime->calling_thread, pthread_self()) || runtime->in_pattern)
        return fail(FNC_ERROR_ARGUMENT,
                    "%s is collective: call it from the thread that called fnc_start, and not "
                    "from a callback",
                    function);
    return FNC_OK;
}

int fnc_adopt_thread(fnc_runtime *runtime) {
    if (!runtime || runtime->in_pattern)
        return fail(FNC_ERROR_ARGUMENT, "%s needs a runtime in which no pattern is running",
                    __func__);
    runtime->calling_thread = pthread_self();
    return FNC_OK;
}

int runtime_begin_call(fnc_runtime *runtime, const char *function) {
    TRY(runtime_check_caller(runtime, function));
    return runtime_meet(runtime, function, FNC_OK, 0, NULL);
}

int runtime_end_callback(fnc_runtime *runtime, const char *name, int result) {
    return meeting_end(&runtime->meetings, MEETING_CALLBACK_END, name,
                       callback_error(result, name, NULL, 0, runtime->world.rank));
}

void runtime_hold_core(fnc_runtime *runtime, bool held) {
    runtime->core_holds += held ? 1 : -1;
    if (runtime->core_holds == held)
        placement_bind(&runtime->placement,
                       held ? runtime->team.cpus[0] : runtime->placement.given);
}

void runtime_enter(fnc_runtime *runtime) {
    workers_take_baton(&runtime->team, true);
    runtime->in_pattern = true;
    runtime_hold_core(runtime, true);
}

void runtime_leave(fnc_runtime *runtime) {
    /* With a decomposition, the next round is never far off. */
    if (runtime->decompositions == 0)
        workers_set_awake(&runtime->team, false);
    runtime_hold_core(runtime, false);
    runtime->in_pattern = false;
    workers_give_baton(&runtime->team);
}

void runtime_remember(fnc_runtime *runtime, runtime_dependent *dependent) {
    workers_take_baton(&runtime->team, true);
    dependent->next = runtime->dependents;
    runtime->dependents = dependent;
    workers_give_baton(&runtime->team);
}

void runtime_forget(fnc_runtime *runtime, const runtime_dependent *dependent) {
    workers_take_baton(&runtime->team, true);
    runtime_dependent **place = &runtime->dependents;
    while (*place != dependent)
        place = &(*place)->next;
    *place = dependent->next;
    workers_give_baton(&runtime->team);
}
