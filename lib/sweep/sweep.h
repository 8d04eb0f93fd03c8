/* One rank's part of a sweep.
 *
 * Each worker that may call func has a slot, which holds one task at a time and is filled again
 * by whichever thread finishes it. So a long call on the calling thread holds up nobody. With
 * several ranks, a messenger thread that mostly sleeps brings inputs and takes outputs away. */
#ifndef FNC_SWEEP_H
#define FNC_SWEEP_H

#include "lib/runtime/progress.h"
#include "lib/sweep/helpers.h"
#include "lib/sweep/journal.h"
#include "lib/sweep/pace.h"
#include "lib/sweep/protocol.h"

typedef struct sweep_slot {
    /* Written after every call, so it has cache lines to itself. */
    _Alignas(128) evaluation_batch batch;
    sweep *owner;
    bool busy;
    double partly_done; /* calls, as last told by fnc_call_progress */
} sweep_slot;

typedef struct sweep_peer {
    sweep_report report; /* its latest */
    bool unanswered;
} sweep_peer;

struct sweep {
    sweep_slot slots[MOST_WORKERS];
    evaluation_problem problem;
    fnc_runtime *runtime;
    fnc_finalize_fn *finalize;
    fnc_sweep_options options;
    checkpoint store;
    progress_meter progress;
    int slot_count;
    int64_t slots_on_all_ranks;
    helper helpers[STARPU_MAXCPUS];
    int helper_count;
    atomic_bool abandoning; /* the sweep has failed, so isolated calls need not finish */

    /* The lock guards the slots and all that follows. */
    pthread_mutex_t lock;
    pthread_cond_t wake_caller, wake_messenger;
    range_set waiting; /* inputs held here and not yet in a task */
    output_store done; /* outputs held here */
    pace pace;
    double seconds_per_call[WORKER_KINDS];
    int busy_slots;
    int queued_tasks;     /* submitted and not yet started */
    int64_t refill_below; /* fewer waiting inputs than this wake the messenger */
    double last_task_end;
    bool messenger_running;
    saved_error error;
    /* Rank 0 only. */
    int64_t finished, delivered;
    sweep_peer *peers;
    int peers_ended;
    journal journal;
    double done_elsewhere; /* calls whose outputs are still on other ranks */
};

/* Collective. Evaluates every input, and delivers the outputs if streaming. */
int sweep_run(sweep *run);

/* Hands consecutive runs, of `count` outputs in all, to finalize. */
int sweep_deliver(const sweep *run, const output_run *runs, size_t length, int64_t count);

/* For evaluation_problem. */
void sweep_task_started(evaluation_batch *batch);
int sweep_note_progress(evaluation_batch *batch, double fraction);

/* The rest needs the lock. */

/* The messenger of rank 0, and that of the other ranks. */
void sweep_deal(sweep *run);
void sweep_fetch(sweep *run);

/* Ends the sweep on this rank with an error. */
void sweep_stop(sweep *run, int status);

/* Ends it because of a request, or of what happened on another rank. */
void sweep_end(sweep *run, sweep_ending ending);

/* Whether and how it is ending, after looking for a request to stop. */
sweep_ending sweep_ending_now(sweep *run);

static inline void sweep_check(sweep *run, int status) {
    if (status != FNC_OK)
        sweep_stop(run, status);
}

static inline bool sweep_is_stopping(const sweep *run) {
    return atomic_load(&run->problem.stopping);
}

/* Takes up to `most` of the lowest waiting inputs, as far as the streaming window allows. */
index_range sweep_take(sweep *run, int64_t most);

void sweep_add_outputs(sweep *run, output_run outputs);

/* Submits a task for every free slot that there is work for. */
void sweep_fill_slots(sweep *run);

/* Calls that running tasks say they have done. */
double sweep_partly_done(const sweep *run);

void sweep_wait(sweep *run, pthread_cond_t *signal, double seconds);

#endif
