/* The messenger of the other ranks: keeps inputs ready for the workers, and sends outputs home. */
#ifndef FNC_FETCH_H
#define FNC_FETCH_H

#include "lib/sweep/queue.h"

/* Returns when rank 0 says so. */
void fetch_inputs(task_queue *queue);

#endif
