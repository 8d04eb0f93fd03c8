#include "lib/sweep/run.h"

#include "lib/base/guard.h"
#include "lib/runtime/stop.h"
#include "lib/sweep/helpers.h"
#include "lib/sweep/messenger.h"

GUARDED_1(call_finalize, const fnc_outputs *)

/* The parts that exist only while calls are being made. */
typedef struct driver {
    sweep *run;
    fnc_finalize_fn *finalize;
    sweep_control control;
    task_queue queue;
    messenger messenger;
    helper_crew helpers;
} driver;

int sweep_deliver(const sweep *run, fnc_finalize_fn *finalize, const output_run *runs,
                  size_t length, int64_t count) {
    if (!finalize)
        return FNC_OK;
    atomic_size_t last_run = 0;
    fnc_outputs outputs = {runs,     length, length ? runs->first : 0, count, &run->problem.inputs,
                           &last_run};
    error_clear();
    return callback_error(call_finalize(finalize, run->problem.user, &outputs), "finalize",
                          run->options.streaming ? "the outputs from" : NULL, outputs.first, 0);
}

/* Returns whether there were any. */
static bool deliver_next_outputs(driver *self) {
    sweep *run = self->run;
    output_run ready;
    if (!run->options.streaming || run->runtime->world.rank != 0 || run->problem.stopping ||
        !collector_take_next(&run->outputs, &ready))
        return false;
    int64_t count = ready.outputs.count;
    int status = journal_fetch(&ready);
    if (status == FNC_OK)
        status = sweep_deliver(run, self->finalize, &ready, 1, count);
    records_free(&ready.outputs);
    run->outputs.delivered += count;
    control_check(&self->control, status);
    queue_add(&self->queue, (index_range){0});
    return true;
}

static void report_progress(driver *self) {
    sweep *run = self->run;
    if (run->problem.stopping || !progress_is_due(&run->progress))
        return;
    double done = (double)run->outputs.finished;
    done += queue_look(&self->queue).partly_done + self->messenger.done_elsewhere;
    control_check(&self->control, progress_report(&run->progress, done));
}

static int note_progress(evaluation_batch *batch, double fraction) {
    driver *self = batch->problem->driver;
    batch->partly_done = fraction;
    if (pthread_equal(pthread_self(), self->run->runtime->calling_thread))
        report_progress(self);
    return control_ending(&self->control) != SWEEP_GOES_ON;
}

static int64_t calls_completed(const sweep *run) {
    return run->options.streaming ? run->outputs.delivered : run->outputs.finished;
}

/* Once it is true no task can start, so the slots are looked at last. */
static bool is_over(driver *self) {
    const sweep *run = self->run;
    return !self->messenger.running &&
           (run->problem.stopping || run->runtime->world.rank != 0 ||
            calls_completed(run) == run->problem.inputs.count) &&
           queue_look(&self->queue).busy_slots == 0;
}

static void work(driver *self) {
    queue_add(&self->queue, (index_range){0});
    for (;;) {
        control_ending(&self->control);
        helpers_attend(&self->helpers);
        /* Handing a batch to a helper takes no time, so that comes before finalize. */
        while (self->helpers.count > 0 && self->queue.unstarted_tasks > 0)
            workers_take_turn();
        bool delivered = deliver_next_outputs(self);
        report_progress(self);
        if (is_over(self))
            return;
        if (delivered)
            continue;
        if (self->queue.unstarted_tasks > 0)
            workers_take_turn();
        else
            helpers_wait(&self->helpers, &self->control.caller, PROGRESS_INTERVAL);
    }
}

static int count_slots(const sweep *run) {
    const worker_team *team = &run->runtime->team;
    int64_t inputs = run->problem.inputs.count;
    if (run->options.isolated)
        return inputs >= team->helpers ? team->helpers : inputs > 0 ? (int)inputs : 1;
    if (run->problem.devices)
        return (team->devices_only ? 0 : team->count) + __builtin_popcount(run->problem.devices);
    return run->options.thread_safe ? team->count : 1;
}

/* Rank 0 starts with every input that the journal does not have an output for. */
static int prepare(driver *self) {
    sweep *run = self->run;
    int64_t count = run->problem.inputs.count;
    calling_style style = run->options.isolated      ? IN_HELPERS
                          : run->options.thread_safe ? ON_THREADS
                                                     : ON_ONE_THREAD;
    facts_note_pattern(&run->runtime->facts, &run->runtime->world, style, count);
    TRY(queue_open(&self->queue, run->options.isolated));
    if (run->options.isolated && count > 0)
        TRY(helpers_start(&self->helpers, &self->queue, &run->options));
    journal_query query = {count, run->store.options.extent,
                           run->options.keep_going && !run->options.retry_failed};
    if (run->runtime->world.rank == 0)
        TRY(collector_resume(&run->outputs, &run->store, query, &self->queue.waiting));
    run->progress = progress_begin(run->runtime, run->options.progress, run->options.progress_user,
                                   (double)count, (double)run->outputs.finished);
    return FNC_OK;
}

/* Collective. A request to stop that came too late to cost anything is left for the next run. */
static int conclude(sweep *run, saved_error *error) {
    const world *ranks = &run->runtime->world;
    error_save(error, journal_close(&run->outputs.journal));
    TRY(world_agree(ranks, error_raise(error)));
    int64_t count = run->problem.inputs.count;
    int64_t counts[] = {run->outputs.finished, calls_completed(run)};
    world_broadcast(ranks, counts, sizeof counts, 0);
    return counts[1] < count ? stop_heed(counts[0], count, "evaluations", run->store.path) : FNC_OK;
}

int sweep_run(sweep *run, fnc_finalize_fn *finalize) {
    const world *ranks = &run->runtime->world;
    driver self = {
        .run = run,
        .finalize = finalize,
        .queue = {&run->problem, &self.control, &run->outputs, .slot_count = count_slots(run)}};
    run->problem.driver = &self;
    run->problem.evaluate = evaluate_batch;
    run->problem.note_progress = note_progress;
    int status =
        world_agree(ranks, control_open(&self.control, run->runtime, &run->problem.stopping));
    if (status == FNC_OK)
        status = world_agree(ranks, prepare(&self));
    if (status == FNC_OK)
        status = messenger_start(&self.messenger, &self.queue);
    if (status == FNC_OK)
        work(&self);
    error_save(&self.control.error, status);
    messenger_join(&self.messenger);
    helpers_stop(&self.helpers);
    status = conclude(run, &self.control.error);
    queue_close(&self.queue);
    control_close(&self.control);
    run->problem.driver = NULL;
    return status;
}
