/* The codelet that calls func on a run of inputs. */
#ifndef FNC_EVALUATE_H
#define FNC_EVALUATE_H

#include "codelets/cost_model.h"
#include "lib/base/input_table.h"
#include "lib/base/records.h"

#include <funcentric.h>
#include <stdatomic.h>

struct fnc_inputs {
    records listed; /* empty where only a count was given */
    int64_t count;
    bool count_only;
    int status; /* of the first misuse, which initialize may not have noticed */
};

typedef struct evaluation_batch evaluation_batch;

/* What all the batches of a sweep share. */
typedef struct evaluation_problem {
    fnc_func_fn *func;
    void *user;
    fnc_inputs inputs;
    input_table *submitted; /* in their place, for an open sweep, whose count is INT64_MAX */
    uint64_t seed;
    bool keep_going;
    int first_slot; /* this rank's, among those of its host */
    int64_t longest_batch_nanoseconds;
    const void *checkpoint; /* the driver's, for calls that save their state */
    atomic_bool stopping;
    bool in_helper;
    void *driver, *evaluator; /* for note_progress and for evaluate */
    void (*batch_started)(evaluation_batch *batch);
    /* evaluate_batch, or a function that hands the batch to another process. */
    void (*evaluate)(evaluation_batch *batch);
    /* Optional. Sees each new record, and returns whether to go on. */
    bool (*call_ended)(evaluation_batch *batch);
    /* Returns whether the sweep is ending. */
    int (*note_progress)(evaluation_batch *batch, double fraction);
    /* Where func has an OpenCL variant. */
    void *variant;
    unsigned devices;
    void (*evaluate_on_device)(evaluation_batch *batch);
} evaluation_problem;

struct evaluation_batch {
    task_cost cost;
    evaluation_problem *problem;
    int64_t first, count;
    int slot;
    int64_t deadline;           /* in coarse_nanoseconds */
    _Atomic double partly_done; /* of the running call, as last told by fnc_call_progress */
    /* The calls that ended. A batch that turns out slow or bulky stops short, so that the rest
     * can be shared out again. */
    records outputs;
    /* What ended the call after those, if it failed. Its reason is the thread's message. */
    int failure;
    bool out_of_memory;
    int save_error; /* the errno of a state that could not be saved */
};

struct fnc_call {
    evaluation_batch *batch;
    int64_t index;
    bool random_started;
    fnc_random random;
    int64_t clocked_index; /* 1 + the index that the next two are about */
    double last_save, save_seconds;
};

/* Makes the batch's calls on this thread. */
void evaluate_batch(evaluation_batch *batch);

/* Whether it has grown too slow or bulky for another call. */
bool batch_is_spent(const evaluation_batch *batch);

/* Ends the batch's next call as failed, with the thread's message. Returns whether to go on. */
bool evaluate_fail(evaluation_batch *batch, int result);

/* Their argument is an evaluation_batch. */
extern struct starpu_codelet evaluate_codelets[WORKER_KINDS];

#endif
