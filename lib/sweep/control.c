#include "lib/sweep/control.h"

#include "lib/runtime/stop.h"

int control_open(sweep_control *control, fnc_runtime *runtime, atomic_bool *stopping) {
    *control =
        (sweep_control){.runtime = runtime, .stopping = stopping, .messenger.descriptor = -1};
    pthread_mutex_init(&control->error_lock, NULL);
    TRY(bell_open(&control->caller));
    return bell_open(&control->messenger);
}

void control_close(sweep_control *control) {
    bell_close(&control->caller);
    bell_close(&control->messenger);
    pthread_mutex_destroy(&control->error_lock);
}

void control_end(sweep_control *control, sweep_ending ending) {
    if (ending == SWEEP_GOES_ON)
        return;
    bool newly_failed = ending == SWEEP_FAILED && !atomic_exchange(&control->failed, true);
    if (atomic_exchange(control->stopping, true) && !newly_failed)
        return;
    bell_ring(&control->caller);
    bell_ring(&control->messenger);
}

void control_check(sweep_control *control, int status) {
    if (status == FNC_OK)
        return;
    pthread_mutex_lock(&control->error_lock);
    error_save(&control->error, status);
    pthread_mutex_unlock(&control->error_lock);
    control_end(control, SWEEP_FAILED);
}

sweep_ending control_ending(sweep_control *control) {
    if (stop_is_requested(control->runtime))
        control_end(control, SWEEP_STOPPED);
    return !*control->stopping ? SWEEP_GOES_ON : control->failed ? SWEEP_FAILED : SWEEP_STOPPED;
}
