#include "lib/population/history.h"

#include "lib/base/error.h"

#include <string.h>

int history_add(fnc_history *history, const fnc_census *census, int64_t observables) {
    double *row = records_append(&history->steps, (1 + observables) * sizeof *row, 0);
    if (!row)
        return fail(FNC_ERROR_MEMORY, "no memory for the history of the steps");
    row[0] = (double)census->new_size;
    memcpy(row + 1, census->observables, observables * sizeof *row);
    return FNC_OK;
}

static const double *row_of(const fnc_history *history, int64_t step) {
    return step >= 0 && step < history->steps.count ? records_get(&history->steps, step, NULL)
                                                    : NULL;
}

int64_t fnc_history_steps(const fnc_history *history) {
    return history->steps.count;
}

int64_t fnc_history_size(const fnc_history *history, int64_t step) {
    const double *row = row_of(history, step);
    return row ? (int64_t)row[0] : 0;
}

const double *fnc_history_observables(const fnc_history *history, int64_t step) {
    const double *row = row_of(history, step);
    return row ? row + 1 : NULL;
}
