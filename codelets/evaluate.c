#include "codelets/evaluate.h"

#include <string.h>
#include <time.h>

#ifndef CLOCK_MONOTONIC_COARSE
#define CLOCK_MONOTONIC_COARSE CLOCK_MONOTONIC
#endif

enum { LONGEST_BATCH_NANOSECONDS = 16000000, LARGEST_BATCH_BYTES = 4 << 20 };

/* Good to a few milliseconds, and cheap enough to read after every call. */
static int64_t coarse_nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

static void forget_reason(void) {
    fnc_fail("%s", "");
}

static bool record_failure(records *outputs, int result) {
    const char *reason = fnc_error_message();
    size_t size = strlen(reason) + 1;
    char *room = records_append(outputs, size, result);
    if (room)
        memcpy(room, reason, size);
    forget_reason();
    return room != NULL;
}

/* Leaves exactly one more record in the batch's outputs, or returns false and none. */
static bool evaluate_one(fnc_call *call) {
    evaluation_batch *batch = call->batch;
    evaluation_problem *problem = batch->problem;
    int64_t before = batch->outputs.count;
    call->index = batch->first + before;
    call->random_started = false;

    int result = problem->func(problem->user, call);

    if (result == 0 && !batch->out_of_memory) {
        if (batch->outputs.count == before)
            batch->out_of_memory = !records_append(&batch->outputs, 0, 0);
        return !batch->out_of_memory;
    }
    records_truncate(&batch->outputs, before);
    /* A call that gave up because the sweep is ending has not failed. */
    if (batch->out_of_memory || atomic_load(&problem->stopping))
        return false;
    if (!problem->keep_going) {
        batch->failure = result;
        return false;
    }
    batch->out_of_memory = !record_failure(&batch->outputs, result);
    return !batch->out_of_memory;
}

static void evaluate_on_cpu(void *buffers[], void *argument) {
    (void)buffers;
    evaluation_batch *batch = argument;
    evaluation_problem *problem = batch->problem;
    problem->batch_started(batch);
    forget_reason();
    fnc_call call = {.batch = batch};
    double start = fnc_seconds();
    int64_t deadline = coarse_nanoseconds() + LONGEST_BATCH_NANOSECONDS;
    while (batch->outputs.count < batch->count &&
           !atomic_load_explicit(&problem->stopping, memory_order_relaxed) && evaluate_one(&call))
        if (batch->outputs.used > LARGEST_BATCH_BYTES || coarse_nanoseconds() > deadline)
            break;
    batch->cost.seconds = fnc_seconds() - start;
}

static struct starpu_perfmodel evaluate_model = COST_MODEL;

struct starpu_codelet evaluate_codelet = {
    .name = "evaluate", .cpu_funcs = {evaluate_on_cpu}, .nbuffers = 0, .model = &evaluate_model};
