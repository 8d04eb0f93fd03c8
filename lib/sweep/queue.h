/* Turns a rank's waiting inputs into tasks, and finished tasks into outputs.
 *
 * Each worker or helper that may call func has a slot, which holds one task at a time and is filled
 * again by whichever thread finishes it. So a long call on the calling thread holds up nobody. */
#ifndef FNC_QUEUE_H
#define FNC_QUEUE_H

#include "lib/sweep/avoidance.h"
#include "lib/sweep/collector.h"
#include "lib/sweep/control.h"
#include "lib/sweep/pace.h"

typedef struct task_queue task_queue;

enum { WORKER_WORDS = (STARPU_NMAXWORKERS + 31) / 32 };

typedef struct queue_slot {
    /* Written after every call, so it has cache lines to itself. */
    _Alignas(128) evaluation_batch batch;
    task_queue *queue;
    bool busy;
    uint32_t allowed_workers[WORKER_WORDS];
} queue_slot;

struct task_queue {
    evaluation_problem *problem;
    sweep_control *control;
    collector *outputs;
    int slot_count;
    int64_t slots_on_all_ranks;
    bool shared;                  /* any worker may take the tasks, not just the calling thread */
    atomic_int unstarted_tasks;   /* the calling thread takes turns while there are some */
    _Atomic int64_t refill_below; /* fewer waiting inputs than this wake the messenger */

    pthread_mutex_t lock; /* for the rest */
    queue_slot *slots;
    int busy_slots;
    uint32_t working[WORKER_WORDS]; /* a bit for each worker that is in one of our tasks */
    range_set waiting;
    avoidance avoided;
    pace pace;
    double seconds_per_call[WORKER_KINDS];
    double last_task_end;
};

/* Collective, once the first four members are set. An error may be this rank's alone. */
int queue_open(task_queue *queue, bool isolated);
void queue_close(task_queue *queue);

/* The rest is safe on any thread. */

/* Adds inputs, which may be none, and submits a task for each free slot that there is work for. */
void queue_add(task_queue *queue, index_range inputs);

/* Only adds them, for a thread that must not touch StarPU. */
void queue_hold(task_queue *queue, index_range inputs);

/* The same for one input that must not go to certain ranks. It goes before those that wait. */
int queue_hold_avoiding(task_queue *queue, int64_t index, const int64_t *ranks, int64_t count);
int queue_set_aside(task_queue *queue, int64_t rank);

/* These give up to `most` waiting inputs away: the next that a rank may do, or the last. */
index_range queue_take_for(task_queue *queue, int rank, bool has_idle_slot, int64_t most);
index_range queue_take_last(task_queue *queue, int64_t most);

/* For whoever runs a batch that is held up. The first takes back its inputs from index `end` on.
 * The second takes the outputs that it has, and the batch then starts after them. */
void queue_withdraw_inputs(task_queue *queue, evaluation_batch *batch, int64_t end);
void queue_pass_outputs_on(task_queue *queue, evaluation_batch *batch);

typedef struct queue_load {
    int64_t waiting;
    int64_t reserve; /* the inputs that should be waiting, to cover a request to rank 0 */
    int busy_slots;
    double partly_done; /* calls that running tasks say they have done */
} queue_load;

/* A task's outputs and its failure are in place before its slot shows as free. */
queue_load queue_look(task_queue *queue);

#endif
