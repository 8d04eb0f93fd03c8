/* The messenger of the other ranks: keeps inputs ready for the workers, and sends outputs home. */
#include "lib/runtime/transfer.h"
#include "lib/sweep/protocol.h"
#include "lib/sweep/sweep.h"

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

static bool outputs_are_due(const sweep *run, const fetch_state *state, double now) {
    const size_t full_shipment = 1 << 20;
    bool out_of_work = state->refused && run->busy_slots < run->slot_count;
    return out_of_work || now - state->last_shipment >= heartbeat_seconds ||
           run->done.packed_size >= full_shipment ||
           (run->options.streaming &&
            run->done.count >= pace_window(&run->pace) * run->slot_count / 8);
}

static sweep_report write_report(sweep *run, const fetch_state *state, double now) {
    sweep_report report = {.slots = run->slot_count, .ending = sweep_ending_now(run)};
    /* Finished calls still go home, to be saved. */
    if (report.ending != SWEEP_GOES_ON) {
        report.output_bytes = run->done.packed_size;
        report.idle = run->busy_slots == 0 && run->done.count == 0;
        return report;
    }
    double stalled = run->busy_slots == run->slot_count ? now - run->last_task_end : 0;
    int64_t reserve = run->slot_count * pace_reserve(&run->pace, stalled, run->runtime->world.size);
    if (run->waiting.total > 4 * reserve)
        report.returned = range_set_take_highest(&run->waiting, run->waiting.total - reserve);
    report.held = run->waiting.total;
    report.needed = run->slot_count - run->busy_slots;
    report.wanted = report.held < reserve ? 2 * reserve - report.held : report.needed;
    run->refill_below = state->short_changed ? state->held_then / 2 : reserve;

    report.done = sweep_partly_done(run);
    if (outputs_are_due(run, state, now))
        report.output_bytes = run->done.packed_size;
    else
        report.done += (double)run->done.count;
    report.idle = run->busy_slots == 0 && run->done.count == 0;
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

static sweep_answer exchange(sweep *run, sweep_report *report) {
    char *packed = NULL;
    output_store offered = {0};
    if (report->output_bytes > 0) {
        if ((packed = malloc(report->output_bytes))) {
            offered = run->done;
            run->done = (output_store){0};
        } else {
            sweep_stop(run, out_of_memory());
            output_store_free(&run->done);
            report->output_bytes = 0;
        }
    }
    pthread_mutex_unlock(&run->lock);
    output_store_pack(&offered, packed);
    output_store_free(&offered);
    sweep_answer reply = ask_rank_0(&run->runtime->world, report);

    pthread_mutex_lock(&run->lock);
    sweep_end(run, reply.ending);
    if (run->busy_slots == 0)
        run->last_task_end = fnc_seconds();
    sweep_check(run, range_set_add(&run->waiting, reply.granted));
    sweep_fill_slots(run);
    pthread_mutex_unlock(&run->lock);

    if (reply.send_outputs)
        transfer_send(run->runtime, packed, report->output_bytes, 0);
    free(packed);
    pthread_mutex_lock(&run->lock);
    return reply;
}

void sweep_fetch(sweep *run) {
    fetch_state state = {.last_report = fnc_seconds(), .last_shipment = fnc_seconds()};
    for (;;) {
        double now = fnc_seconds();
        sweep_report report = write_report(run, &state, now);
        if (!is_worth_sending(&report, &state, now)) {
            sweep_wait(run, &run->wake_messenger, retry_seconds);
            continue;
        }
        sweep_answer reply = exchange(run, &report);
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
