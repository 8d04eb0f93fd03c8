#include "lib/sweep/queue.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void fill_slots(task_queue *queue);

static int64_t smaller(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static bool is_on_rank_0(const task_queue *queue) {
    return queue->control->runtime->world.rank == 0;
}

static void count_unstarted(task_queue *queue, int change) {
    queue->unstarted_tasks += change;
    if (queue->shared)
        workers_set_awake(&queue->control->runtime->team, queue->unstarted_tasks > 0);
}

static void flip_working(task_queue *queue) {
    int worker = starpu_worker_get_id();
    if (queue->shared)
        queue->working[worker / 32] ^= 1U << worker % 32;
}

/* dmda and its kin take a worker that has overrun its estimate to be free, and would queue a task
 * behind its long call. */
static void keep_from_busy_workers(const task_queue *queue, queue_slot *slot,
                                   struct starpu_task *task) {
    if (!queue->shared || strncmp(queue->control->runtime->team.scheduler, "dm", 2) != 0)
        return;
    for (int word = 0; word < WORKER_WORDS; word++)
        slot->allowed_workers[word] = ~queue->working[word];
    task->workerids = slot->allowed_workers;
    task->workerids_len = WORKER_WORDS;
}

static void task_started(evaluation_batch *batch) {
    task_queue *queue = ((queue_slot *)batch)->queue;
    pthread_mutex_lock(&queue->lock);
    count_unstarted(queue, -1);
    flip_working(queue);
    pthread_mutex_unlock(&queue->lock);
}

static int batch_error(const evaluation_batch *batch, int rank) {
    TRY(checkpoint_write_error(batch->problem->checkpoint, batch->save_error));
    int64_t index = batch->first + batch->outputs.count;
    if (batch->out_of_memory)
        return fail(FNC_ERROR_MEMORY, "no memory on rank %d for the output of input %" PRId64, rank,
                    index);
    return callback_error(batch->failure, "func", "input", index, rank);
}

void queue_pass_outputs_on(task_queue *queue, evaluation_batch *batch) {
    records_trim(&batch->outputs);
    output_run made = {batch->first, batch->outputs, NULL};
    batch->first += made.outputs.count;
    batch->count -= made.outputs.count;
    batch->outputs = (records){0};
    control_check(queue->control, collector_add(queue->outputs, made));
    bell_ring(&queue->control->caller);
}

void queue_withdraw_inputs(task_queue *queue, evaluation_batch *batch, int64_t end) {
    index_range rest = {end, batch->first + batch->count - end};
    batch->count -= rest.count;
    pthread_mutex_lock(&queue->lock);
    /* The next calls may be as long. */
    pace_note_time(&queue->pace, 1, fnc_seconds() - batch->cost.start);
    pthread_mutex_unlock(&queue->lock);
    queue_add(queue, rest);
    bell_ring(&queue->control->messenger);
}

/* Runs on the thread that ended the task, which still holds func's reason for failing. */
static void task_finished(void *argument) {
    queue_slot *slot = argument;
    task_queue *queue = slot->queue;
    sweep_control *control = queue->control;
    evaluation_batch *batch = &slot->batch;
    int64_t made = batch->outputs.count;
    usage_note_task(&control->runtime->usage, evaluate_codelets->name, &batch->cost);
    control_check(control, batch_error(batch, control->runtime->world.rank));
    batch->partly_done = 0;
    queue_pass_outputs_on(queue, batch);

    pthread_mutex_lock(&queue->lock);
    if (made > 0) {
        pace_note_time(&queue->pace, made, batch->cost.seconds);
        queue->seconds_per_call[batch->cost.kind] = queue->pace.seconds_per_call;
    }
    index_range rest = {batch->first, batch->count};
    control_check(control, range_set_add(&queue->waiting, rest));
    flip_working(queue);
    slot->busy = false;
    queue->busy_slots--;
    queue->last_task_end = fnc_seconds();
    fill_slots(queue);
    if (queue->busy_slots < queue->slot_count || queue->waiting.total < queue->refill_below ||
        rest.count > 0 || (queue->problem->submitted && !is_on_rank_0(queue)))
        bell_ring(&control->messenger);
    bell_ring(&control->caller);
    pthread_mutex_unlock(&queue->lock);
}

static int submit(task_queue *queue, queue_slot *slot, index_range inputs) {
    evaluation_problem *problem = queue->problem;
    slot->queue = queue;
    slot->batch = (evaluation_batch){
        .cost = {.devices = problem->devices,
                 .devices_only = problem->devices && queue->control->runtime->team.devices_only},
        .problem = problem,
        .first = inputs.first,
        .count = inputs.count,
        .slot = (int)(slot - queue->slots)};
    for (int kind = 0; kind < WORKER_KINDS; kind++)
        slot->batch.cost.expected_seconds[kind] =
            queue->seconds_per_call[kind] * (double)inputs.count;
    struct starpu_task *task = starpu_task_create();
    task->cl = &evaluate_codelets[problem->devices ? ON_DEVICE : ON_CPU];
    task->cl_arg = &slot->batch;
    task->callback_func = task_finished;
    task->callback_arg = slot;
    keep_from_busy_workers(queue, slot, task);
    TRY(workers_submit(task, queue->shared));
    slot->busy = true;
    queue->busy_slots++;
    count_unstarted(queue, 1);
    bell_ring(&queue->control->caller);
    return FNC_OK;
}

/* Goes only as far as the streaming window allows. An input that avoids ranks goes only to an idle
 * slot, since one that a rank gave back could go anywhere. */
static index_range take_first(task_queue *queue, int rank, bool has_idle_slot, int64_t most) {
    const collector *outputs = queue->outputs;
    if (control_ending(queue->control) != SWEEP_GOES_ON ||
        avoidance_is_aside(&queue->avoided, rank))
        return (index_range){0};
    int64_t urgent = avoidance_next(&queue->avoided, rank, has_idle_slot);
    if (urgent >= 0)
        return (index_range){urgent, has_idle_slot};
    if (queue->waiting.total == 0)
        return (index_range){0};
    if (outputs->streaming && is_on_rank_0(queue)) {
        int64_t ahead = queue->waiting.ranges[0].first - outputs->delivered;
        most = smaller(most, outputs->window * queue->slots_on_all_ranks - ahead);
    }
    return range_set_take_lowest(&queue->waiting, most);
}

static void fill_slots(task_queue *queue) {
    int64_t sharers = is_on_rank_0(queue) ? queue->slots_on_all_ranks : queue->slot_count;
    for (int i = 0; i < queue->slot_count; i++) {
        if (queue->slots[i].busy)
            continue;
        /* Tasks shrink towards the end, so that all workers finish together. */
        int64_t share = queue->waiting.total / (2 * sharers) + 1;
        index_range inputs = take_first(queue, 0, true, smaller(pace_batch(&queue->pace), share));
        if (inputs.count == 0)
            return;
        control_check(queue->control, submit(queue, &queue->slots[i], inputs));
    }
}

int queue_open(task_queue *queue, bool isolated) {
    evaluation_problem *problem = queue->problem;
    pthread_mutex_init(&queue->lock, NULL);
    queue->slots_on_all_ranks = world_sum(&queue->control->runtime->world, queue->slot_count);
    queue->avoided.ranks = queue->control->runtime->world.size;
    queue->shared = !isolated && (queue->slot_count > 1 || problem->devices);
    workers_set_awake(&queue->control->runtime->team, false);
    queue->pace = (pace){.window = queue->outputs->streaming ? &queue->outputs->window : NULL,
                         .isolated = isolated};
    problem->longest_batch_nanoseconds = (int64_t)(1e9 * pace_longest_batch(&queue->pace));
    problem->batch_started = task_started;
    size_t size = queue->slot_count * sizeof(queue_slot);
    if (!(queue->slots = aligned_alloc(_Alignof(queue_slot), size)))
        return out_of_memory();
    memset(queue->slots, 0, size);
    return FNC_OK;
}

void queue_close(task_queue *queue) {
    range_set_free(&queue->waiting);
    avoidance_free(&queue->avoided);
    free(queue->slots);
    pthread_mutex_destroy(&queue->lock);
}

void queue_add(task_queue *queue, index_range inputs) {
    pthread_mutex_lock(&queue->lock);
    if (queue->busy_slots == 0)
        queue->last_task_end = fnc_seconds();
    control_check(queue->control, range_set_add(&queue->waiting, inputs));
    fill_slots(queue);
    pthread_mutex_unlock(&queue->lock);
}

void queue_hold(task_queue *queue, index_range inputs) {
    pthread_mutex_lock(&queue->lock);
    control_check(queue->control, range_set_add(&queue->waiting, inputs));
    pthread_mutex_unlock(&queue->lock);
    bell_ring(&queue->control->caller);
}

int queue_hold_avoiding(task_queue *queue, int64_t index, const int64_t *ranks, int64_t count) {
    pthread_mutex_lock(&queue->lock);
    int status = avoidance_add(&queue->avoided, index, ranks, count);
    pthread_mutex_unlock(&queue->lock);
    bell_ring(&queue->control->caller);
    return status;
}

int queue_set_aside(task_queue *queue, int64_t rank) {
    pthread_mutex_lock(&queue->lock);
    int status = avoidance_set_aside(&queue->avoided, rank);
    pthread_mutex_unlock(&queue->lock);
    return status;
}

index_range queue_take_for(task_queue *queue, int rank, bool has_idle_slot, int64_t most) {
    pthread_mutex_lock(&queue->lock);
    index_range inputs = take_first(queue, rank, has_idle_slot, most);
    pthread_mutex_unlock(&queue->lock);
    return inputs;
}

index_range queue_take_last(task_queue *queue, int64_t most) {
    pthread_mutex_lock(&queue->lock);
    index_range inputs = range_set_take_highest(&queue->waiting, most);
    pthread_mutex_unlock(&queue->lock);
    return inputs;
}

queue_load queue_look(task_queue *queue) {
    pthread_mutex_lock(&queue->lock);
    queue_load load = {.waiting = queue->waiting.total, .busy_slots = queue->busy_slots};
    double stalled =
        load.busy_slots == queue->slot_count ? fnc_seconds() - queue->last_task_end : 0;
    load.reserve = queue->slot_count *
                   pace_reserve(&queue->pace, stalled, queue->control->runtime->world.size);
    for (int i = 0; i < queue->slot_count; i++)
        load.partly_done += queue->slots[i].batch.partly_done;
    pthread_mutex_unlock(&queue->lock);
    return load;
}
