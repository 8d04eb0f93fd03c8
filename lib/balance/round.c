#include "lib/balance/round.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Below the first, StarPU's own cost shows. Above the second, nothing more is saved. */
static const double shortest_task_seconds = 100e-6, longest_task_seconds = 4e-3;
static const double too_short_to_share = 20e-6;
enum { MOST_UNITS_IN_A_TASK = 256 };

typedef struct round_state {
    fnc_runtime *runtime;
    const round_plan *plan;
    int workers;
    bool is_even;
    atomic_bool failed;
    atomic_long unfinished_tasks;
} round_state;

static void task_finished(void *argument) {
    round_state *round = argument;
    const work_group *group = starpu_task_get_current()->cl_arg;
    usage_note_task(&round->runtime->usage, round->plan->codelets->name, &group->cost);
    atomic_fetch_sub(&round->unfinished_tasks, 1);
}

static int submit(round_state *round, work_group *group, bool any_worker) {
    struct starpu_task *task = starpu_task_create();
    if (group->count > STARPU_NMAXBUFS) {
        /* StarPU frees these with the task. */
        task->dyn_handles = calloc(group->count, sizeof(starpu_data_handle_t));
        task->dyn_modes = calloc(group->count, sizeof *task->dyn_modes);
        if (!task->dyn_handles || !task->dyn_modes) {
            task->destroy = 0;
            starpu_task_destroy(task);
            return out_of_memory();
        }
    }
    task->cl = &round->plan->codelets[group->cost.devices ? ON_DEVICE : ON_CPU];
    task->cl_arg = group;
    task->nbuffers = group->count;
    for (int i = 0; i < group->count; i++) {
        STARPU_TASK_SET_HANDLE(task, group->units[i]->handle, i);
        STARPU_TASK_SET_MODE(task, STARPU_RW, i);
    }
    task->callback_func = task_finished;
    task->callback_arg = round;
    atomic_fetch_add(&round->unfinished_tasks, 1);
    int status = workers_submit(task, any_worker);
    if (status != FNC_OK)
        atomic_fetch_sub(&round->unfinished_tasks, 1);
    return status;
}

/* A unit that may go to a device has a task of its own, so that it can stay there. */
static void place_group(const round_state *round, work_group *group) {
    const work_unit *unit = group->units[0];
    const round_plan *plan = round->plan;
    group->cost.devices = plan->follows_data ? unit->device : plan->devices;
    group->cost.devices_only =
        group->cost.devices && (plan->follows_data || round->runtime->team.devices_only);
    for (int kind = 0; kind < WORKER_KINDS; kind++)
        group->cost.expected_seconds[kind] = unit->kind_seconds[kind];
}

/* Tasks shrink as the round goes on, so that the workers finish together. A short round has one
 * task for each worker. */
static double task_seconds(const round_state *round, double total, double remaining) {
    if (round->workers == 1)
        return longest_task_seconds;
    double share = fmax(total / round->workers, too_short_to_share);
    double least = round->is_even ? share : fmin(shortest_task_seconds, share);
    return fmin(longest_task_seconds, fmax(remaining / (2 * round->workers), least));
}

/* A unit that has not been timed gets a task of its own. */
static int submit_groups(round_state *round, work_unit **units, int64_t count, work_group *groups) {
    double remaining = 0;
    for (int64_t i = 0; i < count; i++) {
        remaining += units[i]->seconds;
        /* Only a device's own thread can copy from it. */
        if (units[i]->device)
            workers_set_awake(&round->runtime->team, true);
    }
    const double total = remaining;
    for (int64_t next = 0; next < count; groups++) {
        double target = task_seconds(round, total, remaining);
        *groups = (work_group){
            .units = units + next++, .count = 1, .job = round->plan->job, .failed = &round->failed};
        place_group(round, groups);
        double *expected = &groups->cost.expected_seconds[ON_CPU];
        for (; next < count && !round->plan->devices && groups->count < MOST_UNITS_IN_A_TASK &&
               units[next]->seconds > 0 && *expected + units[next]->seconds / 2 <= target;
             groups->count++)
            *expected += units[next++]->seconds;
        remaining -= *expected;
        bool shared = groups->cost.devices || (round->workers > 1 && groups->count < count);
        if (shared)
            workers_set_awake(&round->runtime->team, true);
        TRY(submit(round, groups, shared));
    }
    return FNC_OK;
}

/* A short round of like units is dealt in equal runs, so each unit stays in one core's cache. */
static bool is_short_and_even(work_unit *const *units, int64_t count, int workers) {
    double least = INFINITY, most = 0;
    for (int64_t i = 0; i < count; i++) {
        least = fmin(least, units[i]->seconds);
        most = fmax(most, units[i]->seconds);
    }
    return count % workers == 0 && most < 1.25 * least &&
           most * (double)count < longest_task_seconds / 2 * workers;
}

static int longest_first(const void *a, const void *b) {
    double first = (*(work_unit *const *)a)->seconds, second = (*(work_unit *const *)b)->seconds;
    return (first < second) - (first > second);
}

/* The library's own copying and summing can take less time than making a task does. */
static bool is_too_light_for_a_task(const round_plan *plan, work_unit *const *units,
                                    int64_t count) {
    double total = 0;
    for (int64_t i = 0; i < count && plan->own_turn; i++)
        total += units[i]->seconds > 0 && !units[i]->device ? units[i]->seconds : INFINITY;
    return plan->own_turn && total < too_short_to_share;
}

static int first_error(const fnc_runtime *runtime, const round_plan *plan, work_unit *const *units,
                       int64_t count, int status) {
    for (int64_t i = count - 1; i >= 0; i--)
        if (units[i]->result != 0)
            status = unit_error(runtime, units[i], plan->unit_name);
    return status;
}

static int run_here(fnc_runtime *runtime, const round_plan *plan, work_unit *const *units,
                    int64_t count) {
    double start = fnc_seconds();
    for (int64_t i = 0; i < count; i++)
        plan->own_turn(units[i], plan->job);
    double each = (fnc_seconds() - start) / (double)count;
    for (int64_t i = 0; i < count; i++)
        units[i]->seconds = units[i]->kind_seconds[ON_CPU] = each;
    return first_error(runtime, plan, units, count, FNC_OK);
}

int round_run(fnc_runtime *runtime, const round_plan *plan, work_unit *const *units,
              int64_t count) {
    if (count == 0)
        return FNC_OK;
    if (is_too_light_for_a_task(plan, units, count))
        return run_here(runtime, plan, units, count);
    round_state round = {
        .runtime = runtime, .plan = plan, .workers = plan->thread_safe ? runtime->team.count : 1};
    work_unit **order = malloc(count * sizeof(work_unit *));
    work_group *groups = malloc(count * sizeof *groups);
    int status = order && groups ? FNC_OK : out_of_memory();
    if (status == FNC_OK) {
        for (int64_t i = 0; i < count; i++)
            order[i] = units[i];
        round.is_even = is_short_and_even(units, count, round.workers);
        if (round.workers > 1 && !round.is_even)
            qsort(order, count, sizeof(work_unit *), longest_first);
        status = submit_groups(&round, order, count, groups);
    }
    while (atomic_load(&round.unfinished_tasks) > 0)
        workers_take_turn();
    free(order);
    free(groups);
    return atomic_load(&round.failed) ? first_error(runtime, plan, units, count, status) : status;
}

int unit_error(const fnc_runtime *runtime, work_unit *unit, const char *unit_name) {
    if (unit->result == 0)
        return FNC_OK;
    if (unit->reason)
        fnc_fail("%s", unit->reason);
    int rank = runtime->world.rank;
    int status = unit->callback
                     ? callback_error(unit->result, unit->callback, unit_name, unit->index, rank)
                     : fail(unit->result, "%s (%s %" PRId64 " on rank %d)", fnc_error_message(),
                            unit_name, unit->index, rank);
    free(unit->reason);
    unit->reason = NULL;
    unit->result = 0;
    return status;
}

void unit_fetch(fnc_runtime *runtime, work_unit *unit) {
    if (!unit->device)
        return;
    workers_set_awake(&runtime->team, true);
    starpu_data_acquire(unit->handle, STARPU_RW);
    starpu_data_release(unit->handle);
    unit->device = 0;
}
