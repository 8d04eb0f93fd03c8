/* The census of every step, kept on rank 0 for finalize. */
#ifndef FNC_HISTORY_H
#define FNC_HISTORY_H

#include "lib/base/records.h"
#include "lib/base/slice.h"

struct fnc_history {
    int64_t observables;
    bool weighted;
    /* Each is the size as a double and the observables, then with weights the effective size and
     * the log of the normaliser. */
    records steps;
    fnc_slice walkers, weights; /* the final ones */
};

static inline int64_t history_row_length(const fnc_history *history) {
    return 1 + history->observables + (history->weighted ? 2 : 0);
}

int history_add(fnc_history *history, const fnc_census *census);
void history_free(fnc_history *history);

#endif
