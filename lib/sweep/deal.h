/* Rank 0's messenger: deals inputs to the ranks that ask, and collects their outputs. */
#ifndef FNC_DEAL_H
#define FNC_DEAL_H

#include "lib/sweep/protocol.h"
#include "lib/sweep/queue.h"

typedef struct sweep_peer {
    sweep_report report; /* its latest */
    bool unanswered, ended;
} sweep_peer;

/* Returns when every other rank has been told to end. `peers` has a zeroed entry for each rank. */
void deal_inputs(task_queue *queue, sweep_peer *peers, _Atomic double *done_elsewhere);

#endif
