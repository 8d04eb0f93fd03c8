#include "lib/sweep/messenger.h"

#include "lib/base/signals.h"
#include "lib/sweep/deal.h"
#include "lib/sweep/fetch.h"

#include <stdlib.h>

/* It waits at the gate, so that it starts only once all ranks know that theirs exists. */
static void *carry_messages(void *argument) {
    messenger *self = argument;
    placement_wake_promptly(true);
    pthread_mutex_lock(&self->gate);
    pthread_mutex_unlock(&self->gate);
    if (self->running && self->peers)
        deal_inputs(self->queue, self->peers, &self->done_elsewhere);
    else if (self->running)
        fetch_inputs(self->queue);
    self->running = false;
    bell_ring(&self->queue->control->caller);
    return NULL;
}

static int start_thread(messenger *self, const world *ranks) {
    if (ranks->rank == 0 && !(self->peers = calloc(ranks->size, sizeof *self->peers)))
        return out_of_memory();
    TRY(thread_start(&self->thread, carry_messages, self));
    self->started = true;
    return FNC_OK;
}

int messenger_start(messenger *self, task_queue *queue) {
    const world *ranks = &queue->control->runtime->world;
    *self = (messenger){.queue = queue, .gate = PTHREAD_MUTEX_INITIALIZER};
    if (ranks->size == 1)
        return FNC_OK;
    pthread_mutex_lock(&self->gate);
    int status = world_agree(ranks, start_thread(self, ranks));
    self->running = status == FNC_OK;
    pthread_mutex_unlock(&self->gate);
    return status;
}

void messenger_join(messenger *self) {
    if (self->started)
        pthread_join(self->thread, NULL);
    free(self->peers);
}
