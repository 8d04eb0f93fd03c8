/* How much work goes into a task or to a rank, from what the last calls cost. */
#ifndef FNC_PACE_H
#define FNC_PACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct pace {
    double seconds_per_call; /* 0 until measured */
    int64_t last_count;
    const _Atomic int64_t *window; /* when streaming: the collector's */
    bool isolated;
} pace;

void pace_note_time(pace *calls, int64_t count, double seconds);

/* The seconds after which a task starts no more calls, and the calls in the next task. */
double pace_longest_batch(const pace *calls);
int64_t pace_batch(const pace *calls);

/* Calls that a rank should hold ready for each worker, to cover the wait for rank 0's answer.
 * `stalled` is how long its running calls have taken so far. */
int64_t pace_reserve(const pace *calls, double stalled, int ranks);

#endif
