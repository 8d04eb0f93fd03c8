#include "lib/runtime/progress.h"

#include "lib/base/guard.h"

#include <math.h>

GUARDED_1(call_progress, const fnc_progress *)

progress_meter progress_begin(const fnc_runtime *runtime, fnc_progress_fn *callback, void *user,
                              double total, double resumed) {
    double now = fnc_seconds();
    return (progress_meter){.callback = runtime->world.rank == 0 ? callback : NULL,
                            .user = user,
                            .start = now,
                            .last_report = now,
                            .total = total,
                            .resumed = resumed};
}

bool progress_is_due(const progress_meter *meter) {
    return meter->callback && fnc_seconds() - meter->last_report >= PROGRESS_INTERVAL;
}

int progress_report(progress_meter *meter, double done) {
    if (!meter->callback)
        return FNC_OK;
    meter->last_report = fnc_seconds();
    meter->done = fmin(fmax(meter->done, done), meter->total);
    fnc_progress progress = {meter->done, meter->total, meter->last_report - meter->start,
                             meter->resumed};
    error_clear();
    return callback_error(call_progress(meter->callback, meter->user, &progress), "progress", NULL,
                          0, 0);
}

void progress_end(const progress_meter *meter) {
    if (meter->callback)
        fnc_clear_progress();
}
