/* The calling thread during a sweep: it works, delivers outputs and reports progress. */
#include "lib/runtime/stop.h"
#include "lib/runtime/workers.h"
#include "lib/sweep/sweep.h"

#include <time.h>

void sweep_wait(sweep *run, pthread_cond_t *signal, double seconds) {
    double until = fnc_seconds() + seconds;
    struct timespec deadline = {.tv_sec = (time_t)until};
    deadline.tv_nsec = (long)(1e9 * (until - (double)deadline.tv_sec));
    pthread_cond_timedwait(signal, &run->lock, &deadline);
}

int sweep_deliver(const sweep *run, const output_run *runs, size_t length, int64_t count) {
    if (!run->finalize)
        return FNC_OK;
    atomic_size_t last_run = 0;
    fnc_outputs outputs = {runs,     length, length ? runs->first : 0, count, &run->problem.inputs,
                           &last_run};
    error_clear();
    return callback_error(run->finalize(run->problem.user, &outputs), "finalize",
                          run->options.streaming ? "the outputs from" : NULL, outputs.first, 0);
}

static void deliver_ready_outputs(sweep *run) {
    if (!run->options.streaming || run->runtime->world.rank != 0)
        return;
    output_run ready;
    while (!sweep_is_stopping(run) && output_store_take(&run->done, run->delivered, &ready)) {
        int64_t count = ready.outputs.count;
        pthread_mutex_unlock(&run->lock);
        int status = journal_fetch(&ready);
        if (status == FNC_OK)
            status = sweep_deliver(run, &ready, 1, count);
        records_free(&ready.outputs);
        pthread_mutex_lock(&run->lock);
        run->delivered += count;
        sweep_check(run, status);
        sweep_fill_slots(run);
    }
}

static void report_progress(sweep *run) {
    if (sweep_is_stopping(run) || !progress_is_due(&run->progress))
        return;
    double done = (double)run->finished + sweep_partly_done(run) + run->done_elsewhere;
    pthread_mutex_unlock(&run->lock);
    int status = progress_report(&run->progress, done);
    pthread_mutex_lock(&run->lock);
    sweep_check(run, status);
}

int sweep_note_progress(evaluation_batch *batch, double fraction) {
    sweep_slot *slot = (sweep_slot *)batch;
    sweep *run = slot->owner;
    pthread_mutex_lock(&run->lock);
    slot->partly_done = fraction;
    sweep_ending_now(run);
    if (pthread_equal(pthread_self(), run->runtime->calling_thread))
        report_progress(run);
    pthread_mutex_unlock(&run->lock);
    return sweep_is_stopping(run);
}

static bool is_over(const sweep *run) {
    if (run->busy_slots > 0 || run->messenger_running)
        return false;
    int64_t reached = run->options.streaming ? run->delivered : run->finished;
    return sweep_is_stopping(run) || run->runtime->world.rank != 0 ||
           reached == run->problem.inputs.count;
}

static void work(sweep *run) {
    sweep_fill_slots(run);
    for (;;) {
        sweep_ending_now(run);
        deliver_ready_outputs(run);
        report_progress(run);
        if (is_over(run))
            return;
        if (run->queued_tasks == 0) {
            sweep_wait(run, &run->wake_caller, PROGRESS_INTERVAL);
        } else {
            pthread_mutex_unlock(&run->lock);
            workers_take_turn();
            pthread_mutex_lock(&run->lock);
        }
    }
}

/* The messenger waits for the lock, so it starts only once all ranks know that theirs exists. */
static void *run_messenger(void *argument) {
    sweep *run = argument;
    placement_wake_promptly(true);
    pthread_mutex_lock(&run->lock);
    if (run->messenger_running) {
        if (run->runtime->world.rank == 0)
            sweep_deal(run);
        else
            sweep_fetch(run);
    }
    run->messenger_running = false;
    pthread_cond_signal(&run->wake_caller);
    pthread_mutex_unlock(&run->lock);
    return NULL;
}

static int work_with_messenger(sweep *run) {
    const world *ranks = &run->runtime->world;
    pthread_t messenger;
    pthread_mutex_lock(&run->lock);
    int started = ranks->size > 1 ? thread_start(&messenger, run_messenger, run) : FNC_OK;
    int status = world_agree(ranks, started);
    if (status == FNC_OK) {
        run->messenger_running = ranks->size > 1;
        work(run);
    }
    pthread_mutex_unlock(&run->lock);
    if (ranks->size > 1 && started == FNC_OK)
        pthread_join(messenger, NULL);
    return status;
}

/* Rank 0 starts with every input that the journal does not have an output for. */
static int take_up_journal(sweep *run) {
    journal_query query = {run->problem.inputs.count, run->store.options.extent,
                           run->options.keep_going && !run->options.retry_failed};
    TRY(journal_read(run->store.earlier, query, &run->done, &run->waiting));
    run->finished = run->done.count;
    for (size_t i = 0; i < run->done.length && !run->options.streaming; i++)
        TRY(journal_fetch(&run->done.runs[i]));
    return run->store.path ? journal_open(&run->journal, &run->store) : FNC_OK;
}

/* Collective. A request to stop that came too late to cost anything is left for the next run. */
static int conclude(sweep *run, int status) {
    const world *ranks = &run->runtime->world;
    error_save(&run->error, status);
    error_save(&run->error, journal_close(&run->journal));
    TRY(world_agree(ranks, error_raise(&run->error)));
    int64_t count = run->problem.inputs.count;
    int64_t counts[] = {run->finished, run->options.streaming ? run->delivered : run->finished};
    world_broadcast(ranks, counts, sizeof counts, 0);
    return counts[1] < count ? stop_heed(counts[0], count, "evaluations", run->store.path) : FNC_OK;
}

int sweep_run(sweep *run) {
    fnc_runtime *runtime = run->runtime;
    int64_t count = run->problem.inputs.count;
    run->slot_count = run->options.thread_safe || run->options.isolated ? runtime->workers : 1;
    if (run->problem.devices)
        run->slot_count = (runtime->devices_only ? 0 : run->slot_count) +
                          __builtin_popcount(run->problem.devices);
    run->problem.batch_started = sweep_task_started;
    run->problem.evaluate = evaluate_batch;
    run->problem.note_progress = sweep_note_progress;
    run->slots_on_all_ranks = world_sum(&runtime->world, run->slot_count);
    run->pace = (pace){.streaming = run->options.streaming, .isolated = run->options.isolated};
    run->problem.longest_batch_nanoseconds = (int64_t)(1e9 * pace_longest_batch(&run->pace));

    pthread_condattr_t monotonic;
    pthread_condattr_init(&monotonic);
    pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
    pthread_cond_init(&run->wake_caller, &monotonic);
    pthread_cond_init(&run->wake_messenger, &monotonic);
    pthread_condattr_destroy(&monotonic);
    pthread_mutex_init(&run->lock, NULL);

    int status = helpers_start(run);
    if (status == FNC_OK && runtime->world.rank == 0)
        status = take_up_journal(run);
    run->progress = progress_begin(runtime, run->options.progress, run->options.progress_user,
                                   (double)count, (double)run->finished);
    status = world_agree(&runtime->world, status);
    if (status == FNC_OK)
        status = work_with_messenger(run);
    status = conclude(run, status);

    helpers_stop(run);
    range_set_free(&run->waiting);
    pthread_mutex_destroy(&run->lock);
    pthread_cond_destroy(&run->wake_caller);
    pthread_cond_destroy(&run->wake_messenger);
    return status;
}
