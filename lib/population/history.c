#include "lib/population/history.h"

#include "lib/base/error.h"

#include <string.h>

int history_add(fnc_history *history, const fnc_census *census) {
    double *row = records_append(&history->steps, history_row_length(history) * sizeof *row, 0);
    if (!row)
        return fail(FNC_ERROR_MEMORY, "no memory for the history of the steps");
    row[0] = (double)census->new_size;
    memcpy(row + 1, census->observables, history->observables * sizeof *row);
    if (history->weighted) {
        row[1 + history->observables] = census->effective_size;
        row[2 + history->observables] = census->log_normaliser;
    }
    return FNC_OK;
}

void history_free(fnc_history *history) {
    records_free(&history->steps);
    slice_free(&history->walkers);
    slice_free(&history->weights);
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

double fnc_history_effective_size(const fnc_history *history, int64_t step) {
    const double *row = row_of(history, step);
    return row ? row[history->weighted ? 1 + history->observables : 0] : 0;
}

double fnc_history_log_normaliser(const fnc_history *history, int64_t step) {
    const double *row = row_of(history, step);
    return row && history->weighted ? row[2 + history->observables] : 0;
}

const void *fnc_history_walkers(const fnc_history *history, int64_t *count) {
    if (count)
        *count = (int64_t)(history->weights.size / sizeof(double));
    return history->walkers.bytes;
}

const double *fnc_history_weights(const fnc_history *history) {
    return (const double *)history->weights.bytes;
}
