#include "lib/sweep/fetch.h"

#include "lib/base/clock.h"
#include "lib/comm/transfer.h"
#include "lib/sweep/protocol.h"

#include <stdlib.h>

/* Reports this often carry progress and outputs out, and news of a failure in. */
static const double heartbeat_seconds = 0.2;
/* After rank 0 gave less than was wanted. */
static const double retry_seconds = 0.02;

typedef struct fetch_state {
    double last_report, last_shipment;
    sweep_ending told_ending;
    /* The last answer gave less than was wanted, or nothing. Asking again waits until half of
     * what was held then has gone, or another worker falls idle. */
    bool short_changed, refused;
    int64_t held_then, needed_then;
} fetch_state;

static bool outputs_are_due(const task_queue *queue, const fetch_state *state, queue_load load,
                            held_outputs held, double now) {
    const size_t full_shipment = 1 << 20;
    bool out_of_work = state->refused && load.busy_slots < queue->slot_count;
    return out_of_work || queue->problem->submitted ||
           now - state->last_shipment >= heartbeat_seconds || held.packed_size >= full_shipment ||
           (queue->outputs->streaming &&
            held.count >= queue->outputs->window * queue->slot_count / 8);
}

/* The order of the three looks matters: a rank that seems idle must not have missed an output or
 * a failure. `output_bytes` is only a sign that outputs are due, until they are packed. */
static sweep_report write_report(task_queue *queue, const fetch_state *state, double now) {
    queue_load load = queue_look(queue);
    held_outputs held = collector_look(queue->outputs);
    sweep_report report = {.slots = queue->slot_count,
                           .ending = control_ending(queue->control),
                           .idle = load.busy_slots == 0 && held.count == 0};
    /* Finished calls still go home, to be saved. */
    if (report.ending != SWEEP_GOES_ON) {
        report.output_bytes = held.packed_size;
        return report;
    }
    if (load.waiting > 4 * load.reserve)
        report.returned = queue_take_last(queue, load.waiting - load.reserve);
    report.held = load.waiting > report.returned.count ? load.waiting - report.returned.count : 0;
    report.needed = queue->slot_count - load.busy_slots;
    report.wanted = report.held < load.reserve ? 2 * load.reserve - report.held : report.needed;
    queue->refill_below = state->short_changed ? state->held_then / 2 : load.reserve;

    report.done = load.partly_done;
    if (outputs_are_due(queue, state, load, held, now))
        report.output_bytes = held.packed_size;
    else
        report.done += (double)held.count;
    return report;
}

static bool is_worth_sending(const sweep_report *report, const fetch_state *state, double now) {
    double quiet = now - state->last_report;
    bool may_ask = !state->short_changed || quiet >= retry_seconds ||
                   report->held < state->held_then / 2 || report->needed > state->needed_then;
    return report->idle || report->returned.count > 0 || report->output_bytes > 0 ||
           report->ending != state->told_ending || (report->wanted > 0 && may_ask) ||
           quiet >= heartbeat_seconds;
}

static sweep_answer ask_rank_0(const world *ranks, const sweep_report *report) {
    traffic_note(sizeof *report);
    MPI_Send(report, sizeof *report, MPI_BYTE, 0, REPORT_TAG, ranks->comm);
    /* Rank 0 spins from its answer until outputs arrive, so then we look more often. */
    double nap = 4 * SHORTEST_NAP;
    while (!world_probe(ranks, 0, ANSWER_TAG, MPI_STATUS_IGNORE)) {
        sleep_seconds(nap);
        if (report->output_bytes == 0)
            nap = longer_nap(nap);
    }
    sweep_answer reply;
    MPI_Recv(&reply, sizeof reply, MPI_BYTE, 0, ANSWER_TAG, ranks->comm, MPI_STATUS_IGNORE);
    return reply;
}

static char *pack_outputs(task_queue *queue, uint64_t *size) {
    output_store offered = collector_take_all(queue->outputs);
    char *packed = malloc(offered.packed_size);
    *size = packed ? offered.packed_size : 0;
    if (packed)
        output_store_pack(&offered, packed);
    else
        control_check(queue->control, out_of_memory());
    output_store_free(&offered);
    return packed;
}

/* Rank 0 is already sending, and MPI has no way to decline. */
static int receive_inputs(task_queue *queue, const sweep_answer *reply) {
    const world *ranks = &queue->control->runtime->world;
    char *packed = malloc(reply->input_bytes + 1);
    if (!packed)
        MPI_Abort(ranks->comm, FNC_ERROR_MEMORY);
    transfer_receive(ranks, packed, reply->input_bytes, 0);
    int status = input_table_unpack(queue->problem->submitted, reply->granted.first, packed,
                                    reply->input_bytes);
    free(packed);
    return status;
}

static sweep_answer exchange(task_queue *queue, sweep_report *report) {
    const world *ranks = &queue->control->runtime->world;
    char *packed = report->output_bytes > 0 ? pack_outputs(queue, &report->output_bytes) : NULL;
    sweep_answer reply = ask_rank_0(ranks, report);
    control_end(queue->control, reply.ending);
    if (queue->problem->submitted) {
        input_table_drop(queue->problem->submitted, report->returned.first, report->returned.count);
        control_check(queue->control, receive_inputs(queue, &reply));
    }
    queue_add(queue, reply.granted);
    if (reply.send_outputs)
        transfer_send(ranks, packed, report->output_bytes, 0);
    free(packed);
    return reply;
}

void fetch_inputs(task_queue *queue) {
    fetch_state state = {.last_report = fnc_seconds(), .last_shipment = fnc_seconds()};
    for (;;) {
        double now = fnc_seconds();
        sweep_report report = write_report(queue, &state, now);
        if (!is_worth_sending(&report, &state, now)) {
            bell_wait(&queue->control->messenger, retry_seconds, -1);
            continue;
        }
        sweep_answer reply = exchange(queue, &report);
        if (reply.end)
            return;
        state.last_report = fnc_seconds();
        if (report.output_bytes > 0)
            state.last_shipment = state.last_report;
        state.told_ending = report.ending;
        state.refused = report.wanted > 0 && reply.granted.count == 0;
        state.short_changed = reply.granted.count < report.wanted;
        state.held_then = report.held + reply.granted.count;
        state.needed_then = state.refused ? report.needed : 0;
    }
}
