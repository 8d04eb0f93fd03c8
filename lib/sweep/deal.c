#include "lib/sweep/deal.h"

#include "lib/comm/transfer.h"

#include <stdlib.h>

static index_range grant(task_queue *queue, const sweep_report *report, int rank) {
    /* Half a fair share at most, so that grants shrink towards the end. */
    double share = (double)(queue_look(queue).waiting + report->held) * (double)report->slots /
                       (2 * (double)queue->slots_on_all_ranks) -
                   (double)report->held;
    int64_t count = share < (double)report->wanted ? (int64_t)share : report->wanted;
    return queue_take_for(queue, rank, report->needed > 0,
                          count > report->needed ? count : report->needed);
}

static void store_packed_outputs(task_queue *queue, const char *packed, size_t size) {
    for (const char *next = packed; next && next < packed + size;) {
        output_run outputs;
        next = output_run_unpack(&outputs, next);
        control_check(queue->control,
                      next ? collector_add(queue->outputs, outputs) : out_of_memory());
    }
    bell_ring(&queue->control->caller);
}

/* Answers the rank's report, unless it is idle and there is nothing to tell it yet. */
static void answer(task_queue *queue, sweep_peer *peer, int rank) {
    const world *ranks = &queue->control->runtime->world;
    const sweep_report *report = &peer->report;
    char *packed = NULL;
    if (report->output_bytes > 0 && !(packed = malloc(report->output_bytes)))
        control_check(queue->control,
                      fail(FNC_ERROR_MEMORY, "no memory on rank 0 for the outputs"));

    sweep_answer reply = {.granted = grant(queue, report, rank), .send_outputs = packed != NULL};
    fnc_slice inputs = {0};
    if (queue->problem->submitted)
        control_check(queue->control,
                      input_table_pack(queue->problem->submitted, reply.granted.first,
                                       reply.granted.count, &inputs));
    reply.input_bytes = inputs.out_of_memory ? 0 : inputs.size;
    reply.ending = control_ending(queue->control);
    reply.end =
        report->idle && (reply.ending || queue->outputs->finished == queue->problem->inputs.count);
    peer->unanswered = report->idle && !reply.end && reply.granted.count == 0;
    peer->ended = reply.end;
    if (!peer->unanswered) {
        traffic_note(sizeof reply);
        MPI_Send(&reply, sizeof reply, MPI_BYTE, rank, ANSWER_TAG, ranks->comm);
        transfer_send(ranks, inputs.bytes, reply.input_bytes, rank);
    }
    free(inputs.bytes);
    if (!peer->unanswered && packed) {
        transfer_receive(ranks, packed, report->output_bytes, rank);
        store_packed_outputs(queue, packed, report->output_bytes);
    }
    free(packed);
}

static bool receive_report(task_queue *queue, sweep_peer *peers, _Atomic double *done_elsewhere) {
    const world *ranks = &queue->control->runtime->world;
    MPI_Status envelope;
    if (!world_probe(ranks, MPI_ANY_SOURCE, REPORT_TAG, &envelope))
        return false;
    int rank = envelope.MPI_SOURCE;
    sweep_report *report = &peers[rank].report;
    double done_before = report->done;
    MPI_Recv(report, sizeof *report, MPI_BYTE, rank, REPORT_TAG, ranks->comm, MPI_STATUS_IGNORE);
    *done_elsewhere = *done_elsewhere + report->done - done_before;
    control_end(queue->control, report->ending);
    queue_add(queue, report->returned);
    answer(queue, &peers[rank], rank);
    return true;
}

/* Returns whether any rank has yet to be told to end. */
static bool answer_the_idle(task_queue *queue, sweep_peer *peers) {
    bool any_left = false;
    for (int rank = 1; rank < queue->control->runtime->world.size; rank++) {
        if (peers[rank].unanswered)
            answer(queue, &peers[rank], rank);
        any_left |= !peers[rank].ended;
    }
    return any_left;
}

void deal_inputs(task_queue *queue, sweep_peer *peers, _Atomic double *done_elsewhere) {
    for (double nap = SHORTEST_NAP;;) {
        while (receive_report(queue, peers, done_elsewhere))
            nap = SHORTEST_NAP;
        if (!answer_the_idle(queue, peers))
            return;
        bell_wait(&queue->control->messenger, nap, -1);
        nap = longer_nap(nap);
    }
}
