/* A sweep that stays open: the same driver as fnc_solve_problem's, turned by the program. */
#include "lib/runtime/stop.h"
#include "lib/sweep/replay.h"
#include "lib/sweep/run.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

struct fnc_sweep {
    runtime_dependent dependent;
    sweep run;
    driver driver;
    input_table inputs;
    pid_t process;
    bool is_exclusive;          /* no other pattern can run beside it */
    pthread_mutex_t submitting; /* for the next two */
    replay earlier;
    _Atomic int64_t submitted;
    /* What was last collected. */
    output_run collected;
    atomic_size_t last_run;
    fnc_outputs view;
};

/* Other workers may go on between the program's calls, so a sweep that uses them keeps the baton.
 */
static void release_runtime(fnc_sweep *self) {
    fnc_runtime *runtime = self->run.runtime;
    if (!self->run.options.isolated)
        runtime_leave(runtime);
    else if (self->is_exclusive)
        runtime->in_pattern = false;
    runtime_forget(runtime, &self->dependent);
    runtime->open_sweeps--;
}

static void destroy(fnc_sweep *self) {
    records_free(&self->collected.outputs);
    replay_close(&self->earlier);
    collector_close(&self->run.outputs);
    checkpoint_close(&self->run.store);
    input_table_free(&self->inputs);
    free(self);
}

static int take_down(fnc_sweep *self, int status) {
    fnc_runtime *runtime = self->run.runtime;
    saved_error own = {0};
    error_save(&own, status);
    workers_take_baton(&runtime->team, true);
    if (runtime->world.rank == 0 || status != FNC_OK)
        control_end(&self->driver.control, SWEEP_FAILED);
    driver_work(&self->driver);
    progress_end(&self->run.progress);
    status = driver_close(&self->driver, FNC_OK);
    if (status == FNC_OK)
        status = world_agree(&runtime->world, error_raise(&own));
    if (status == FNC_STOPPED)
        fnc_withdraw_stop();
    release_runtime(self);
    workers_give_baton(&runtime->team);
    destroy(self);
    return status;
}

static void close_at_stop(runtime_dependent *dependent) {
    take_down((fnc_sweep *)dependent, FNC_OK);
}

static int read_arguments(fnc_sweep *self, const fnc_sweep_options *options) {
    TRY(sweep_read_options(&self->run, options));
    if (!self->run.problem.func || self->run.options.streaming || self->run.options.opencl)
        return fail(FNC_ERROR_ARGUMENT,
                    "an open sweep needs func, and takes neither `streaming` nor `opencl`");
    return FNC_OK;
}

static int set_going(fnc_sweep *self) {
    sweep *run = &self->run;
    fnc_runtime *runtime = run->runtime;
    run->outputs.submitted = run->problem.submitted = &self->inputs;
    run->outputs.unordered = run->options.unordered;
    self->is_exclusive = !run->options.isolated || runtime->world.size > 1;
    runtime_remember(runtime, &self->dependent);
    runtime->open_sweeps++;
    if (!run->options.isolated)
        runtime_enter(runtime);
    runtime->in_pattern = self->is_exclusive;

    workers_take_baton(&runtime->team, true);
    int status = driver_open(&self->driver, run, NULL);
    if (status != FNC_OK) {
        status = driver_close(&self->driver, status);
        release_runtime(self);
    } else if (runtime->world.rank == 0) {
        control_check(&self->driver.control,
                      replay_open(&self->earlier, &run->store, &run->outputs));
        run->progress.resumed = 0;
    }
    workers_give_baton(&runtime->team);
    return status;
}

static int open_checkpoint(sweep *run) {
    char pattern[64];
    snprintf(pattern, sizeof pattern, "pattern=open sweep\nseed=%" PRIu64 "\n", run->options.seed);
    run->problem.checkpoint = &run->store;
    TRY(sweep_check_same_options(run));
    return checkpoint_open(&run->store, run->runtime, run->options.checkpoint_folder,
                           run->options.checkpoint_options, pattern);
}

int fnc_sweep_open(fnc_runtime *runtime, fnc_func_fn *func, void *user,
                   const fnc_sweep_options *options, fnc_sweep **result) {
    if (!result)
        return fail(FNC_ERROR_ARGUMENT, "%s needs a place for the sweep", __func__);
    *result = NULL;
    TRY(runtime_check_caller(runtime, __func__));
    fnc_sweep *self = malloc(sizeof *self);
    if (self) {
        *self = (fnc_sweep){.dependent.release = close_at_stop,
                            .run = {runtime, .problem = {func, user, .inputs.count = INT64_MAX}},
                            .process = getpid(),
                            .inputs = EMPTY_INPUT_TABLE,
                            .submitting = PTHREAD_MUTEX_INITIALIZER};
        collector_open(&self->run.outputs, false);
    }
    int status = runtime_meet(runtime, __func__,
                              self ? read_arguments(self, options) : out_of_memory(), 0, NULL);
    if (status == FNC_OK)
        status = open_checkpoint(&self->run);
    if (status == FNC_OK)
        status = set_going(self);
    if (status == FNC_OK)
        *result = self;
    else if (self)
        destroy(self);
    return status;
}

static int check_thread(const fnc_sweep *self, const char *function) {
    if (!self->run.options.isolated &&
        !pthread_equal(self->run.runtime->calling_thread, pthread_self()))
        return fail(FNC_ERROR_ARGUMENT, "only an isolated sweep can take %s from another thread",
                    function);
    bool in_func = self->process != getpid() || starpu_task_get_current();
    return in_func ? fail(FNC_ERROR_ARGUMENT, "func cannot call %s", function) : FNC_OK;
}

static int check_caller(const fnc_sweep *self, const char *function) {
    if (!self || self->run.runtime->world.rank != 0)
        return fail(FNC_ERROR_ARGUMENT, "%s needs an open sweep, and is for rank 0 alone",
                    function);
    return check_thread(self, function);
}

static int add_input(fnc_sweep *self, const void *input, size_t size, const int64_t *avoided,
                     int64_t count, int64_t *index) {
    bool was_saved;
    *index = self->submitted;
    TRY(replay_input(&self->earlier, &self->run.outputs, *index, input, size, &was_saved));
    if (!was_saved)
        TRY(input_table_put(&self->inputs, *index, input, size));
    self->submitted++;
    if (count > 0 && !was_saved)
        control_check(&self->driver.control,
                      queue_hold_avoiding(&self->driver.queue, *index, avoided, count));
    else
        queue_hold(&self->driver.queue, (index_range){*index, !was_saved});
    return FNC_OK;
}

static void start_calls(fnc_sweep *self) {
    self->run.progress.total = (double)self->submitted;
    queue_add(&self->driver.queue, (index_range){0});
    driver_attend(&self->driver);
}

static int check_ranks(const fnc_sweep *self, const int64_t *ranks, int64_t count) {
    if (count < 0 || (count > 0 && !ranks))
        return fail(FNC_ERROR_ARGUMENT, "the list of ranks is NULL, or its count is negative");
    for (int64_t i = 0; i < count; i++)
        if (ranks[i] < 0 || ranks[i] >= self->run.runtime->world.size)
            return fail(FNC_ERROR_ARGUMENT, "there is no rank %" PRId64, ranks[i]);
    return FNC_OK;
}

int fnc_sweep_set_aside(fnc_sweep *self, int64_t rank) {
    TRY(check_caller(self, __func__));
    TRY(check_ranks(self, &rank, 1));
    return queue_set_aside(&self->driver.queue, rank);
}

int fnc_sweep_submit(fnc_sweep *self, const void *input, size_t size, int64_t *index) {
    return fnc_sweep_submit_avoiding(self, input, size, NULL, 0, index);
}

int fnc_sweep_submit_avoiding(fnc_sweep *self, const void *input, size_t size, const int64_t *ranks,
                              int64_t count, int64_t *index) {
    TRY(check_caller(self, "fnc_sweep_submit"));
    TRY(check_ranks(self, ranks, count));
    if (!input && size > 0)
        return fail(FNC_ERROR_ARGUMENT, "an input of %zu bytes is NULL", size);
    pthread_mutex_lock(&self->submitting);
    int status = add_input(self, input, size, ranks, count, index ? index : &(int64_t){0});
    pthread_mutex_unlock(&self->submitting);
    /* If another thread has the baton, the next collect starts the call. */
    worker_team *team = &self->run.runtime->team;
    if (status == FNC_OK && workers_take_baton(team, false)) {
        start_calls(self);
        workers_give_baton(team);
    }
    if (self->driver.messenger.running)
        bell_ring(&self->driver.control.messenger);
    return status;
}

static int explain_ending(fnc_sweep *self) {
    TRY(error_raise(&self->driver.control.error));
    if (self->driver.control.failed)
        return fail(FNC_ERROR_CALLBACK,
                    "the sweep has failed on another rank, and fnc_sweep_close says why");
    return stop_heed(self->run.outputs.finished, 0, "evaluations", self->run.store.path);
}

/* With the baton, which it lends out while it sleeps. */
static int await_outputs(fnc_sweep *self, double deadline) {
    driver *engine = &self->driver;
    collector *outputs = &self->run.outputs;
    for (;;) {
        start_calls(self);
        /* In this order, what ended just before a stop is still delivered. */
        bool is_over = self->run.problem.stopping && driver_is_over(engine);
        if (!engine->control.failed && collector_take_next(outputs, &self->collected))
            return FNC_OK;
        if (is_over)
            return explain_ending(self);
        double left = deadline - fnc_seconds();
        if (left <= 0 || (outputs->delivered == self->submitted && !self->run.problem.stopping))
            return FNC_OK;
        if (engine->queue.unstarted_tasks > 0) {
            workers_take_turn();
            continue;
        }
        workers_give_baton(&self->run.runtime->team);
        helpers_wait(&engine->helpers, &engine->control.caller, fmin(left, PROGRESS_INTERVAL));
        workers_take_baton(&self->run.runtime->team, true);
    }
}

int fnc_sweep_collect(fnc_sweep *self, double seconds, const fnc_outputs **outputs) {
    TRY(check_caller(self, __func__));
    if (!outputs || isnan(seconds))
        return fail(FNC_ERROR_ARGUMENT, "%s needs a time, and a place for the outputs", __func__);
    records_free(&self->collected.outputs);
    self->collected = (output_run){.first = self->run.outputs.delivered};
    workers_take_baton(&self->run.runtime->team, true);
    int status = await_outputs(self, fnc_seconds() + seconds);
    workers_give_baton(&self->run.runtime->team);
    int64_t count = self->collected.outputs.count;
    self->run.outputs.delivered += count;
    self->view =
        (fnc_outputs){&self->collected, 1, self->collected.first, count, &self->run.problem.inputs,
                      &self->last_run};
    *outputs = &self->view;
    return status;
}

int fnc_sweep_close(fnc_sweep **sweep, int status) {
    if (!sweep || !*sweep)
        return status;
    TRY(check_thread(*sweep, __func__));
    status = take_down(*sweep, status);
    *sweep = NULL;
    return status;
}
