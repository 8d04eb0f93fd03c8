/* The census of every step, kept on rank 0 for finalize. */
#ifndef FNC_HISTORY_H
#define FNC_HISTORY_H

#include "lib/base/records.h"

#include <funcentric.h>

struct fnc_history {
    records steps; /* each the size as a double, then the observables */
};

int history_add(fnc_history *history, const fnc_census *census, int64_t observables);

#endif
