#include "lib/sweep/pace.h"

#include <math.h>

/* A task costs about 5 microseconds, and a shorter one would only balance the last moment. */
static const double batch_seconds = 4e-3;
/* Handing a task to a helper process costs some 20 times more. */
static const double isolated_batch_seconds = 0.05;
static const double reserve_seconds = 25e-3;
/* Rank 0 answers every rank, so in a large job each must ask less often. */
static const double reserve_seconds_per_rank = 1e-3;
/* Beside a call this long the wait is nothing, and a held input might leave another rank idle. */
static const double long_call_seconds = 0.25;

void pace_note_time(pace *calls, int64_t count, double seconds) {
    calls->seconds_per_call = fmax(seconds, 1e-9) / (double)count;
    calls->last_count = count;
}

static int64_t calls_within(const pace *calls, double count, int window_part) {
    if (calls->window)
        count = fmin(count, (double)*calls->window / window_part);
    return (int64_t)fmax(count, 1);
}

static double batch_seconds_of(const pace *calls) {
    return calls->isolated ? isolated_batch_seconds : batch_seconds;
}

double pace_longest_batch(const pace *calls) {
    return (calls->isolated ? 1.5 : 4) * batch_seconds_of(calls);
}

int64_t pace_batch(const pace *calls) {
    const double fastest_growth = 4;
    if (calls->seconds_per_call == 0)
        return 1;
    double count = batch_seconds_of(calls) / calls->seconds_per_call;
    return calls_within(calls, fmin(count, fastest_growth * (double)calls->last_count), 8);
}

int64_t pace_reserve(const pace *calls, double stalled, int ranks) {
    double seconds_per_call = calls->seconds_per_call;
    if (seconds_per_call == 0)
        return 0;
    /* Tasks end within milliseconds unless a single call is long. */
    if (stalled > 2 * fmax(reserve_seconds, batch_seconds_of(calls)))
        seconds_per_call = fmax(seconds_per_call, stalled);
    if (seconds_per_call > long_call_seconds)
        return 0;
    double seconds = fmax(reserve_seconds, reserve_seconds_per_rank * ranks);
    return calls_within(calls, ceil(seconds / seconds_per_call), 4);
}
