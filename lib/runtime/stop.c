#include "lib/runtime/stop.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>

_Static_assert(ATOMIC_INT_LOCK_FREE == 2, "a signal handler can only touch lock-free atomics");
static atomic_int requested;

void fnc_request_stop(void) {
    atomic_store(&requested, 1);
}

int fnc_withdraw_stop(void) {
    return atomic_exchange(&requested, 0);
}

bool stop_is_requested(const fnc_runtime *runtime) {
    return atomic_load(&requested) || (runtime->deadline > 0 && fnc_seconds() >= runtime->deadline);
}

int stop_heed(int64_t done, int64_t total, const char *units, bool saved) {
    char of_total[32] = "";
    if (total > 0)
        snprintf(of_total, sizeof of_total, " of %" PRId64, total);
    fnc_withdraw_stop();
    return fail(FNC_STOPPED, "stopped after %" PRId64 "%s %s%s", done, of_total, units,
                saved ? "; the work is saved" : "");
}
