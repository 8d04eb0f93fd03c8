#include "lib/sweep/run.h"

#include "lib/base/guard.h"
#include "lib/base/options.h"
#include "lib/runtime/stop.h"

GUARDED_1(call_finalize, const fnc_outputs *)

int sweep_read_options(sweep *run, const fnc_sweep_options *options) {
    TRY(OPTIONS_READ(fnc_sweep_options, &run->options, options,
                     SIZE_UP_TO(fnc_sweep_options, checkpoint_options),
                     SIZE_UP_TO(fnc_sweep_options, retry_failed),
                     SIZE_UP_TO(fnc_sweep_options, opencl)));
    if (!(run->options.timeout >= 0) || (run->options.timeout > 0 && !run->options.isolated))
        return fail(FNC_ERROR_ARGUMENT, "a timeout must be positive, and needs isolated calls");
    if (run->options.helpers < 0 || run->options.helpers > MOST_HELPERS)
        return fail(FNC_ERROR_ARGUMENT, "`helpers` must be from 0 to %d", MOST_HELPERS);
    if (run->options.cores_per_call < 0 || run->options.cores_per_call > MOST_HELPERS ||
        (run->options.cores_per_call > 0 && !run->options.isolated))
        return fail(FNC_ERROR_ARGUMENT,
                    "`cores_per_call` must be from 0 to %d, and needs isolated calls",
                    MOST_HELPERS);
    run->problem.seed = run->options.seed;
    run->problem.keep_going = run->options.keep_going;
    return FNC_OK;
}

int sweep_check_same_options(const sweep *run) {
    const world *ranks = &run->runtime->world;
    const fnc_sweep_options *options = &run->options;
    TRY(world_check_same(ranks, options->seed, "seeds"));
    TRY(world_check_same(ranks, 2 * !options->streaming + !options->keep_going, "options"));
    return FNC_OK;
}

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
bool driver_is_over(driver *self) {
    const sweep *run = self->run;
    return !self->messenger.running &&
           (run->problem.stopping || run->runtime->world.rank != 0 ||
            calls_completed(run) == run->problem.inputs.count) &&
           queue_look(&self->queue).busy_slots == 0;
}

bool driver_attend(driver *self) {
    control_ending(&self->control);
    helpers_attend(&self->helpers);
    /* Handing a batch to a helper takes no time, so that comes before finalize. */
    while (self->helpers.count > 0 && self->queue.unstarted_tasks > 0)
        workers_take_turn();
    bool delivered = deliver_next_outputs(self);
    report_progress(self);
    return delivered;
}

void driver_work(driver *self) {
    queue_add(&self->queue, (index_range){0});
    for (;;) {
        bool delivered = driver_attend(self);
        if (driver_is_over(self))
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
    int cores = (int)run->options.cores_per_call, helpers = (int)run->options.helpers;
    if (helpers == 0)
        helpers = cores > team->helpers ? 1 : team->helpers / (cores > 0 ? cores : 1);
    if (run->options.isolated)
        return inputs >= helpers ? helpers : inputs > 0 ? (int)inputs : 1;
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
    run->problem.first_slot =
        (int)world_sum_below(&run->runtime->placement.host, self->queue.slot_count);
    TRY(queue_open(&self->queue, run->options.isolated));
    if (run->options.isolated && count > 0)
        TRY(helpers_start(&self->helpers, &self->queue, &run->options));
    journal_query query = {count, run->store.options.extent,
                           run->options.keep_going && !run->options.retry_failed};
    if (run->runtime->world.rank == 0)
        TRY(collector_resume(&run->outputs, &run->store, query, &self->queue.waiting));
    if (run->problem.submitted)
        range_set_free(&self->queue.waiting);
    run->progress = progress_begin(run->runtime, run->options.progress, run->options.progress_user,
                                   (double)count, (double)run->outputs.finished);
    return FNC_OK;
}

int driver_open(driver *self, sweep *run, fnc_finalize_fn *finalize) {
    const world *ranks = &run->runtime->world;
    *self = (driver){
        .run = run,
        .finalize = finalize,
        .queue = {&run->problem, &self->control, &run->outputs, .slot_count = count_slots(run)}};
    run->problem.driver = self;
    run->problem.evaluate = evaluate_batch;
    run->problem.note_progress = note_progress;
    TRY(world_agree(ranks, control_open(&self->control, run->runtime, &run->problem.stopping)));
    TRY(world_agree(ranks, prepare(self)));
    return messenger_start(&self->messenger, &self->queue);
}

int driver_close(driver *self, int status) {
    sweep *run = self->run;
    messenger_join(&self->messenger);
    helpers_stop(&self->helpers);
    error_save(&self->control.error, status);
    error_save(&self->control.error, journal_close(&run->outputs.journal));
    queue_close(&self->queue);
    control_close(&self->control);
    run->problem.driver = NULL;
    return world_agree(&run->runtime->world, error_raise(&self->control.error));
}

/* With helpers this thread only passes work on, from whichever core is free. */
static void work_beside_helpers(driver *self) {
    const placement *place = &self->run->runtime->placement;
    placement_bind(place, place->given);
    placement_wake_promptly(true);
    driver_work(self);
    placement_wake_promptly(false);
}

int sweep_run(sweep *run, fnc_finalize_fn *finalize) {
    driver self;
    int status = driver_open(&self, run, finalize);
    if (status == FNC_OK)
        (run->options.isolated ? work_beside_helpers : driver_work)(&self);
    TRY(driver_close(&self, status));
    /* A request to stop that came too late to cost anything is left for the next run. */
    int64_t count = run->problem.inputs.count;
    int64_t counts[] = {run->outputs.finished, calls_completed(run)};
    world_broadcast(&run->runtime->world, counts, sizeof counts, 0);
    return counts[1] < count ? stop_heed(counts[0], count, "evaluations", run->store.path) : FNC_OK;
}
