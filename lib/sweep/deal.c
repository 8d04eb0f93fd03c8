/* Rank 0's messenger: deals inputs to the ranks that ask, and collects their outputs. */
#include "lib/runtime/transfer.h"
#include "lib/sweep/protocol.h"
#include "lib/sweep/sweep.h"

#include <stdlib.h>

static index_range grant(sweep *run, const sweep_report *report) {
    /* Half a fair share at most, so that grants shrink towards the end. */
    double share = (double)(run->waiting.total + report->held) * (double)report->slots /
                       (2 * (double)run->slots_on_all_ranks) -
                   (double)report->held;
    int64_t count = share < (double)report->wanted ? (int64_t)share : report->wanted;
    return sweep_take(run, count > report->needed ? count : report->needed);
}

static void store_packed_outputs(sweep *run, const char *packed, size_t size) {
    for (const char *next = packed; next && next < packed + size;) {
        output_run outputs;
        next = output_run_unpack(&outputs, next);
        pthread_mutex_lock(&run->lock);
        if (next)
            sweep_add_outputs(run, outputs);
        else
            sweep_stop(run, out_of_memory());
        pthread_mutex_unlock(&run->lock);
    }
}

/* Answers the rank's report, unless it is idle and there is nothing to tell it yet. */
static void answer(sweep *run, int rank) {
    sweep_peer *peer = &run->peers[rank];
    const sweep_report *report = &peer->report;
    char *packed = NULL;
    if (report->output_bytes > 0 && !(packed = malloc(report->output_bytes)))
        sweep_stop(run, fail(FNC_ERROR_MEMORY, "no memory on rank 0 for the outputs"));

    sweep_answer reply = {
        .granted = grant(run, report),
        .send_outputs = packed != NULL,
    };
    reply.ending = sweep_ending_now(run);
    reply.end = report->idle && (reply.ending || run->finished == run->problem.inputs.count);
    peer->unanswered = report->idle && !reply.end && reply.granted.count == 0;
    run->peers_ended += reply.end;
    if (peer->unanswered) {
        free(packed);
        return;
    }

    pthread_mutex_unlock(&run->lock);
    traffic_note(sizeof reply);
    MPI_Send(&reply, sizeof reply, MPI_BYTE, rank, ANSWER_TAG, run->runtime->world.comm);
    if (packed) {
        transfer_receive(run->runtime, packed, report->output_bytes, rank);
        store_packed_outputs(run, packed, report->output_bytes);
        free(packed);
    }
    pthread_mutex_lock(&run->lock);
}

static bool receive_report(sweep *run) {
    MPI_Comm comm = run->runtime->world.comm;
    MPI_Status envelope;
    sweep_report report;
    pthread_mutex_unlock(&run->lock);
    bool arrived = world_probe(&run->runtime->world, MPI_ANY_SOURCE, REPORT_TAG, &envelope);
    if (arrived)
        MPI_Recv(&report, sizeof report, MPI_BYTE, envelope.MPI_SOURCE, REPORT_TAG, comm,
                 MPI_STATUS_IGNORE);
    pthread_mutex_lock(&run->lock);
    if (!arrived)
        return false;

    sweep_peer *peer = &run->peers[envelope.MPI_SOURCE];
    run->done_elsewhere += report.done - peer->report.done;
    peer->report = report;
    sweep_end(run, report.ending);
    sweep_check(run, range_set_add(&run->waiting, report.returned));
    answer(run, envelope.MPI_SOURCE);
    sweep_fill_slots(run);
    if (report.output_bytes > 0)
        pthread_cond_signal(&run->wake_caller);
    return true;
}

void sweep_deal(sweep *run) {
    int ranks = run->runtime->world.size;
    double nap = SHORTEST_NAP;
    while (run->peers_ended < ranks - 1) {
        if (receive_report(run)) {
            nap = SHORTEST_NAP;
            continue;
        }
        for (int rank = 1; rank < ranks; rank++)
            if (run->peers[rank].unanswered)
                answer(run, rank);
        if (run->peers_ended < ranks - 1)
            sweep_wait(run, &run->wake_messenger, nap);
        nap = longer_nap(nap);
    }
}
