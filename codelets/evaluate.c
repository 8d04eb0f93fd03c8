#include "codelets/evaluate.h"

#include "lib/base/clock.h"
#include "lib/base/error.h"
#include "lib/base/guard.h"

#include <string.h>

GUARDED_1(call_func, fnc_call *)

enum { LARGEST_BATCH_BYTES = 4 << 20 };

bool evaluate_fail(evaluation_batch *batch, int result) {
    /* A call that gave up because the sweep is ending has not failed. */
    if (batch->out_of_memory || batch->save_error || atomic_load(&batch->problem->stopping))
        return false;
    if (!batch->problem->keep_going) {
        batch->failure = result;
        return false;
    }
    const char *reason = fnc_error_message();
    size_t size = strlen(reason) + 1;
    char *room = records_append(&batch->outputs, size, result);
    if (room)
        memcpy(room, reason, size);
    error_clear();
    batch->out_of_memory = !room;
    return room != NULL;
}

/* Leaves exactly one more record in the batch's outputs, or returns false and none. */
static bool evaluate_one(fnc_call *call) {
    evaluation_batch *batch = call->batch;
    evaluation_problem *problem = batch->problem;
    int64_t before = batch->outputs.count;
    call->index = batch->first + before;
    call->random_started = false;

    int result = call_func(problem->func, problem->user, call);

    if (result == 0 && !batch->out_of_memory && !batch->save_error) {
        if (batch->outputs.count == before)
            batch->out_of_memory = !records_append(&batch->outputs, 0, 0);
        return !batch->out_of_memory;
    }
    records_truncate(&batch->outputs, before);
    return evaluate_fail(batch, result);
}

bool batch_is_spent(const evaluation_batch *batch) {
    return batch->outputs.used > LARGEST_BATCH_BYTES || coarse_nanoseconds() > batch->deadline;
}

void evaluate_batch(evaluation_batch *batch) {
    evaluation_problem *problem = batch->problem;
    fnc_call call = {.batch = batch};
    error_clear();
    batch->deadline = coarse_nanoseconds() + problem->longest_batch_nanoseconds;
    while (batch->outputs.count < batch->count &&
           !atomic_load_explicit(&problem->stopping, memory_order_relaxed) && evaluate_one(&call))
        if (problem->call_ended ? !problem->call_ended(batch) : batch_is_spent(batch))
            return;
}

static void evaluate(void *buffers[], void *argument) {
    (void)buffers;
    evaluation_batch *batch = argument;
    const evaluation_problem *problem = batch->problem;
    problem->batch_started(batch);
    task_cost_begin(&batch->cost);
    (batch->cost.kind == ON_CPU ? problem->evaluate : problem->evaluate_on_device)(batch);
    task_cost_end(&batch->cost);
}

static struct starpu_perfmodel evaluate_model = COST_MODEL;

struct starpu_codelet evaluate_codelets[] = CODELETS("evaluate", evaluate, 0, &evaluate_model);
