/* Turns this rank's waiting inputs into tasks, and finished tasks into outputs. */
#include "lib/runtime/stop.h"
#include "lib/runtime/workers.h"
#include "lib/sweep/sweep.h"

#include <inttypes.h>

static int64_t smaller(int64_t a, int64_t b) {
    return a < b ? a : b;
}

void sweep_end(sweep *run, sweep_ending ending) {
    if (ending == SWEEP_GOES_ON)
        return;
    if (ending == SWEEP_FAILED)
        run->abandoning = true;
    if (atomic_exchange(&run->problem.stopping, true))
        return;
    pthread_cond_signal(&run->wake_caller);
    pthread_cond_signal(&run->wake_messenger);
}

void sweep_stop(sweep *run, int status) {
    error_save(&run->error, status);
    sweep_end(run, SWEEP_FAILED);
}

sweep_ending sweep_ending_now(sweep *run) {
    if (stop_is_requested(run->runtime))
        sweep_end(run, SWEEP_STOPPED);
    return run->abandoning ? SWEEP_FAILED : sweep_is_stopping(run) ? SWEEP_STOPPED : SWEEP_GOES_ON;
}

index_range sweep_take(sweep *run, int64_t most) {
    if (sweep_ending_now(run) != SWEEP_GOES_ON || run->waiting.total == 0)
        return (index_range){0};
    if (run->options.streaming && run->runtime->world.rank == 0) {
        int64_t ahead = run->waiting.ranges[0].first - run->delivered;
        most = smaller(most, pace_window(&run->pace) * run->slots_on_all_ranks - ahead);
    }
    return range_set_take_lowest(&run->waiting, most);
}

void sweep_add_outputs(sweep *run, output_run outputs) {
    int64_t count = outputs.outputs.count;
    if (count == 0) {
        records_free(&outputs.outputs);
        return;
    }
    pace_note_bytes(&run->pace, count, records_packed_size(&outputs.outputs));
    run->finished += count;
    sweep_check(run, journal_append(&run->journal, &outputs));
    sweep_check(run, output_store_add(&run->done, outputs));
}

double sweep_partly_done(const sweep *run) {
    double done = 0;
    for (int i = 0; i < run->slot_count; i++)
        done += run->slots[i].partly_done;
    return done;
}

static bool is_shared(const sweep *run) {
    return run->slot_count > 1 || run->problem.devices;
}

static void set_queued_tasks(sweep *run, int count) {
    run->queued_tasks = count;
    workers_set_awake(run->runtime, count > 0 && is_shared(run));
}

void sweep_task_started(evaluation_batch *batch) {
    sweep *run = ((sweep_slot *)batch)->owner;
    pthread_mutex_lock(&run->lock);
    set_queued_tasks(run, run->queued_tasks - 1);
    pthread_mutex_unlock(&run->lock);
}

static int batch_error(const evaluation_batch *batch, int rank) {
    TRY(checkpoint_write_error(batch->problem->checkpoint, batch->save_error));
    int64_t index = batch->first + batch->outputs.count;
    if (batch->out_of_memory)
        return fail(FNC_ERROR_MEMORY, "no memory on rank %d for the output of input %" PRId64, rank,
                    index);
    return callback_error(batch->failure, "func", "input", index, rank);
}

/* Runs on the thread that ran the task, which still holds func's reason for failing. */
static void task_finished(void *argument) {
    sweep_slot *slot = argument;
    sweep *run = slot->owner;
    evaluation_batch *batch = &slot->batch;
    int64_t made = batch->outputs.count;
    records_trim(&batch->outputs);
    usage_note_task(run->runtime, evaluate_codelets->name, &batch->cost);

    pthread_mutex_lock(&run->lock);
    sweep_check(run, batch_error(batch, run->runtime->world.rank));
    if (made > 0) {
        pace_note_time(&run->pace, made, batch->cost.seconds);
        run->seconds_per_call[batch->cost.kind] = run->pace.seconds_per_call;
    }
    sweep_add_outputs(run, (output_run){batch->first, batch->outputs, NULL});
    index_range rest = {batch->first + made, batch->count - made};
    sweep_check(run, range_set_add(&run->waiting, rest));
    slot->busy = false;
    slot->partly_done = 0;
    run->busy_slots--;
    run->last_task_end = fnc_seconds();
    sweep_fill_slots(run);
    if (run->busy_slots < run->slot_count || run->waiting.total < run->refill_below ||
        rest.count > 0)
        pthread_cond_signal(&run->wake_messenger);
    pthread_cond_signal(&run->wake_caller);
    pthread_mutex_unlock(&run->lock);
}

static int submit(sweep *run, sweep_slot *slot, index_range inputs) {
    slot->owner = run;
    slot->batch = (evaluation_batch){
        .cost = {.devices = run->problem.devices,
                 .devices_only = run->problem.devices && run->runtime->devices_only},
        .problem = &run->problem,
        .first = inputs.first,
        .count = inputs.count};
    for (int kind = 0; kind < WORKER_KINDS; kind++)
        slot->batch.cost.expected_seconds[kind] =
            run->seconds_per_call[kind] * (double)inputs.count;
    struct starpu_task *task = starpu_task_create();
    task->cl = &evaluate_codelets[run->problem.devices ? ON_DEVICE : ON_CPU];
    task->cl_arg = &slot->batch;
    task->callback_func = task_finished;
    task->callback_arg = slot;
    TRY(workers_submit(task, is_shared(run)));
    slot->busy = true;
    run->busy_slots++;
    set_queued_tasks(run, run->queued_tasks + 1);
    pthread_cond_signal(&run->wake_caller);
    return FNC_OK;
}

void sweep_fill_slots(sweep *run) {
    int64_t sharers = run->runtime->world.rank == 0 ? run->slots_on_all_ranks : run->slot_count;
    for (int i = 0; i < run->slot_count; i++) {
        if (run->slots[i].busy)
            continue;
        /* Tasks shrink towards the end, so that all workers finish together. */
        int64_t share = run->waiting.total / (2 * sharers) + 1;
        index_range inputs = sweep_take(run, smaller(pace_batch(&run->pace), share));
        if (inputs.count == 0)
            return;
        sweep_check(run, submit(run, &run->slots[i], inputs));
    }
}
