#include "lib/sweep/helpers.h"

#include "lib/base/clock.h"
#include "lib/base/guard.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>

GUARDED_1(call_guarded, int64_t *)

static evaluation_batch *batch_of(const helper_link *link) {
    return link->task->cl_arg;
}

/* Copies what has come of the `size` bytes that start at `offset` in the output. Returns whether
 * they are all there. */
static bool read_part(helper_link *link, void *place, size_t offset, size_t size) {
    size_t have = link->output_read - offset, ready = link->board->state.used - link->board_read;
    size_t part = have >= size ? 0 : size - have < ready ? size - have : ready;
    if (part > 0)
        memcpy((char *)place + have, link->board->bytes + link->board_read, part);
    link->board_read += part;
    link->output_read += part;
    return have + part >= size;
}

/* A failure is stored with its reason, unless it ends the sweep. */
static void check_last_output(evaluation_batch *batch, const helper_link *link) {
    if (link->header.status == 0)
        return;
    fnc_fail("%.*s", (int)link->header.size, link->room);
    records_truncate(&batch->outputs, batch->outputs.count - 1);
    evaluate_fail(batch, (int)link->header.status);
}

/* While `room` is set, the batch's last record is not yet whole. */
static void read_outputs(helper_link *link) {
    evaluation_batch *batch = batch_of(link);
    /* A call that wrote outside its memory may have reached the board. */
    while (link->board->state.used <= BOARD_BYTES && !batch->out_of_memory && !batch->failure &&
           (link->room || batch->outputs.count < batch->count) &&
           read_part(link, &link->header, 0, sizeof link->header)) {
        if (!link->room)
            link->room = records_append(&batch->outputs, link->header.size, 0);
        batch->out_of_memory = !link->room;
        if (!link->room || !read_part(link, link->room, sizeof link->header, link->header.size))
            return;
        check_last_output(batch, link);
        link->room = NULL;
        link->output_read = 0;
    }
}

static int describe_death(int wait_status) {
    if (WIFSIGNALED(wait_status))
        return fail(FNC_ERROR_CRASHED, "it was killed by signal %d (%s)", WTERMSIG(wait_status),
                    strsignal(WTERMSIG(wait_status)));
    return fail(FNC_ERROR_CRASHED, "it ended its process, with exit status %d",
                WEXITSTATUS(wait_status));
}

/* Returns false if all have been sent before. */
static bool send_inputs(helper_link *link) {
    size_t left = link->inputs.size - link->inputs_sent,
           part = left < BOARD_BYTES ? left : BOARD_BYTES;
    if (part > 0)
        memcpy(link->board->bytes, link->inputs.bytes + link->inputs_sent, part);
    link->inputs_sent += part;
    return part > 0;
}

/* The body of a task. */
static void hand_over(evaluation_batch *batch) {
    helper_crew *crew = batch->problem->evaluator;
    helper_link *link = &crew->links[batch->slot];
    if (batch->problem->stopping)
        return;
    fnc_slice inputs = {0};
    if (batch->problem->submitted &&
        input_table_pack(batch->problem->submitted, batch->first, batch->count, &inputs)) {
        batch->out_of_memory = true;
        free(inputs.bytes);
        return;
    }
    *link = (helper_link){
        .board = link->board, .task = starpu_task_get_current(), .overdue = -1, .inputs = inputs};
    send_inputs(link);
    link->board->state = (board_state){.first = batch->first,
                                       .count = batch->count,
                                       .input_size = inputs.size,
                                       .call_start = NOT_IN_A_CALL};
    starpu_task_end_dep_add(link->task, 1);
    supervisor_request_job(&crew->supervisor, batch->slot);
}

/* `news` is NULL if the keeper is gone. */
static void explain_shortfall(const helper_crew *crew, const helper_link *link,
                              evaluation_batch *batch, const helper_news *news) {
    const board_state *board = &link->board->state;
    if (!news)
        batch->failure = fail(FNC_ERROR_SYSTEM, "the process that keeps its helper is gone");
    else if (board->save_error)
        batch->save_error = board->save_error;
    else if (board->out_of_memory)
        batch->out_of_memory = true;
    /* A call that began just as the one before it was declared late is simply made again. */
    else if (link->overdue == batch->first + batch->outputs.count)
        evaluate_fail(batch,
                      fail(FNC_ERROR_TIMEOUT, "it ran for more than %g s", crew->options->timeout));
    else if (link->overdue < 0 && news->event == HELPER_DIED)
        evaluate_fail(batch, describe_death(news->wait_status));
}

static void end_task(helper_crew *crew, int helper, const helper_news *news) {
    helper_link *link = &crew->links[helper];
    struct starpu_task *task = link->task;
    evaluation_batch *batch = batch_of(link);
    read_outputs(link);
    if (link->room)
        records_truncate(&batch->outputs, batch->outputs.count - 1);
    if (!batch->failure && !batch->out_of_memory && batch->outputs.count < batch->count)
        explain_shortfall(crew, link, batch, news);
    task_cost_end(&batch->cost);
    batch->cost.worker = HELPER_LANE(helper);
    link->task = NULL;
    free(link->inputs.bytes);
    starpu_task_end_dep_release(task);
}

static void take_news(helper_crew *crew, const helper_news *news) {
    helper_link *link = &crew->links[news->helper];
    if (!link->task)
        return;
    if (news->event == HELPER_DIED && WIFSIGNALED(news->wait_status) &&
        WTERMSIG(news->wait_status) == SIGTERM) {
        link->death = *news;
        link->death_counts_at = fnc_seconds() + 1;
        return;
    }
    if (news->event != HELPER_PAUSED) {
        end_task(crew, news->helper, news);
        return;
    }
    if (!send_inputs(link))
        read_outputs(link);
    link->board->state.used = link->board_read = 0;
    supervisor_resume_job(&crew->supervisor, news->helper);
}

/* One long call must hold up neither the outputs before it nor the inputs after it. */
static void free_from_long_call(helper_crew *crew, helper_link *link) {
    evaluation_batch *batch = batch_of(link);
    board_state *board = &link->board->state;
    if (!link->withdrawn) {
        int64_t begun = atomic_exchange(&board->claimed, board->count);
        queue_withdraw_inputs(crew->queue, batch,
                              board->first + (begun < board->count ? begun : board->count));
        link->withdrawn = true;
    }
    read_outputs(link);
    if (!link->room && !batch->failure && !batch->out_of_memory)
        queue_pass_outputs_on(crew->queue, batch);
}

static double seconds_in_call(const helper_link *link) {
    return 1e-9 * (double)(coarse_nanoseconds() - link->board->state.call_start);
}

static void watch(helper_crew *crew, int helper, sweep_ending ending) {
    helper_link *link = &crew->links[helper];
    board_state *board = &link->board->state;
    if (link->death_counts_at > 0) {
        if (ending != SWEEP_GOES_ON || fnc_seconds() >= link->death_counts_at)
            end_task(crew, helper, &link->death);
        return;
    }
    batch_of(link)->partly_done = board->fraction;
    if (ending != SWEEP_GOES_ON)
        board->stopping = true;
    if (board->count > 1 && seconds_in_call(link) > pace_longest_batch(&crew->queue->pace))
        free_from_long_call(crew, link);
    /* In this order, a call that has only just begun is not taken for the late one. */
    int64_t running = link->withdrawn ? batch_of(link)->first + batch_of(link)->count - 1
                                      : board->first + board->claimed - 1;
    bool late = crew->options->timeout > 0 && seconds_in_call(link) > crew->options->timeout;
    if (link->overdue < 0 && (late || ending == SWEEP_FAILED) &&
        supervisor_kill_job(&crew->supervisor, helper))
        link->overdue = late ? running : INT64_MAX;
}

void helpers_attend(helper_crew *crew) {
    if (crew->count == 0)
        return;
    helper_news news;
    news_kind kind;
    while ((kind = supervisor_read_news(&crew->supervisor, &news)) == JOB_NEWS)
        take_news(crew, &news);
    sweep_ending ending = control_ending(crew->queue->control);
    for (int helper = 0; helper < crew->count; helper++)
        if (crew->links[helper].task && kind == KEEPER_GONE)
            end_task(crew, helper, NULL);
        else if (crew->links[helper].task)
            watch(crew, helper, ending);
}

void helpers_wait(const helper_crew *crew, bell *caller, double seconds) {
    const double between_looks_at_the_clock = 0.02;
    bool timed = crew->count > 0 && crew->options->timeout > 0;
    bell_wait(caller, timed ? between_looks_at_the_clock : seconds,
              crew->count > 0 ? crew->supervisor.socket : -1);
}

static void settle(void *context, int helper) {
    const helper_crew *crew = context;
    workers_bind_helper(&crew->queue->control->runtime->team, helper, crew->count,
                        (int)crew->options->cores_per_call);
    board_take_over(crew->queue->problem, &crew->boards[helper], helper);
}

static void do_job(void *context, int helper) {
    (void)context, (void)helper;
    board_evaluate();
}

static int fork_as_asked(void *context, int64_t *child) {
    const helper_crew *crew = context;
    *child = crew->options->fork(crew->queue->problem->user);
    return FNC_OK;
}

static int64_t fork_keeper(void *context) {
    int64_t child = -1;
    call_guarded(fork_as_asked, context, &child);
    return child;
}

int helpers_start(helper_crew *crew, task_queue *queue, const fnc_sweep_options *options) {
    int count = queue->slot_count;
    *crew = (helper_crew){
        .queue = queue, .options = options, .links = calloc(count, sizeof *crew->links)};
    void *boards = crew->links ? mmap(NULL, count * sizeof(helper_board), PROT_READ | PROT_WRITE,
                                      MAP_SHARED | MAP_ANONYMOUS, -1, 0)
                               : MAP_FAILED;
    if (boards == MAP_FAILED)
        return out_of_memory();
    for (crew->boards = boards; crew->count < count; crew->count++)
        crew->links[crew->count].board = &crew->boards[crew->count];
    queue->problem->evaluate = hand_over;
    queue->problem->evaluator = crew;
    return supervisor_start(&crew->supervisor, count, (helper_duties){settle, do_job, crew},
                            options->fork ? fork_keeper : NULL, crew);
}

void helpers_stop(helper_crew *crew) {
    supervisor_stop(&crew->supervisor);
    if (crew->boards)
        munmap(crew->boards, crew->count * sizeof *crew->boards);
    free(crew->links);
}
