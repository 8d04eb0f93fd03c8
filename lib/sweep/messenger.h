/* With several ranks, a thread that mostly sleeps brings inputs and takes outputs away. */
#ifndef FNC_MESSENGER_H
#define FNC_MESSENGER_H

#include "lib/sweep/queue.h"

typedef struct messenger {
    task_queue *queue;
    pthread_t thread;
    pthread_mutex_t gate;
    bool started;
    atomic_bool running;
    _Atomic double done_elsewhere; /* on rank 0: calls whose outputs are still on other ranks */
    struct sweep_peer *peers;      /* on rank 0 */
} messenger;

/* Collective. With one rank there is no thread. Join it whatever the result. */
int messenger_start(messenger *self, task_queue *queue);
void messenger_join(messenger *self);

#endif
