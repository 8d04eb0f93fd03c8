#include "parallel.h"

#include "apps/common/json_values.h"
#include "attempts.h"
#include "findings.h"
#include "notices.h"
#include "suspects.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Enough cases are dealt ahead for the library to batch and balance the shortest. */
enum { DEALT_FOR_EACH_HELPER = 256 };
static const double seconds_between_reports = 0.1, default_seconds_between_syncs = 30;

typedef struct dealer {
    run_context *run;
    sweep_problem *problem;
    ledger *book;
    fnc_sweep *sweep;
    int64_t next_index; /* no case before it is waiting */
    int32_t *case_of_call;
    int64_t calls;
    json_t *failed_on; /* for each case that is being tried again: the rank of each failure */
    suspects ranks;
    int64_t earlier_failures;
    bool has_shown_failure;
    fnc_progress progress;
    double began, reported, synced;
} dealer;

typedef struct case_key {
    char text[24];
} case_key;

static case_key key_of(int64_t index) {
    case_key key;
    snprintf(key.text, sizeof key.text, "%" PRId64, index);
    return key;
}

static json_t *failures_of(const dealer *self, int64_t index) {
    return json_object_get(self->failed_on, key_of(index).text);
}

static int add_failure(dealer *self, int64_t index, int64_t rank) {
    if (!failures_of(self, index))
        json_object_set_new(self->failed_on, key_of(index).text, json_array());
    return json_array_append_new(failures_of(self, index), json_integer(rank))
               ? fnc_fail("out of memory")
               : 0;
}

/* Lists the ranks on which a case has failed, or all that share their hosts, and returns whether
 * another rank is left. */
static bool list_avoided(const dealer *self, const json_t *failures, bool whole_hosts,
                         int64_t *ranks, int64_t *count) {
    const fnc_runtime *runtime = self->run->runtime;
    bool is_one_left = false;
    *count = 0;
    for (int64_t rank = 0; rank < self->ranks.count; rank++) {
        bool is_avoided = false;
        for (size_t i = 0; i < json_array_size(failures) && !is_avoided; i++) {
            int64_t failing = json_integer_value(json_array_get(failures, i));
            is_avoided = rank == failing ||
                         (whole_hosts && failing >= 0 &&
                          !strcmp(fnc_rank_host(runtime, rank), fnc_rank_host(runtime, failing)));
        }
        if (is_avoided)
            ranks[(*count)++] = rank;
        is_one_left |= !is_avoided && !self->ranks.ranks[rank].is_aside;
    }
    return is_one_left;
}

static int submit(dealer *self, const ticket *order, size_t size, const json_t *failures) {
    if (!failures)
        return fnc_sweep_submit(self->sweep, order, size, NULL);
    int64_t count, *ranks = calloc(self->ranks.count, sizeof *ranks);
    if (!ranks)
        return fnc_fail("out of memory");
    if (!list_avoided(self, failures, true, ranks, &count))
        list_avoided(self, failures, false, ranks, &count);
    int status = fnc_sweep_submit_avoiding(self->sweep, order, size, ranks, count, NULL);
    free(ranks);
    return status;
}

static int deal(dealer *self, int64_t index) {
    if ((self->calls & (self->calls - 1)) == 0) {
        int32_t *more = reallocarray(self->case_of_call, 2 * self->calls + 1, sizeof *more);
        if (!more)
            return fnc_fail("out of memory");
        self->case_of_call = more;
    }
    ledger_record record;
    FNC_TRY(ledger_get(self->book, index, &record));
    size_t size = sizeof(ticket) + record.values_size;
    ticket *order = calloc(1, size);
    if (!order)
        return fnc_fail("out of memory");
    const json_t *failures = failures_of(self, index);
    order->index = index;
    order->is_first = !failures;
    order->is_last = (int64_t)json_array_size(failures) == self->problem->retries;
    memcpy(order->values, record.values, record.values_size);
    self->case_of_call[self->calls++] = (int32_t)index;
    ledger_set_state(self->book, index, CASE_DEALT);
    int status = submit(self, order, size, failures);
    free(order);
    return status;
}

static int deal_waiting(dealer *self) {
    ledger *book = self->book;
    int64_t most = DEALT_FOR_EACH_HELPER * fnc_total_helpers(self->run->runtime);
    /* In runs, so that the records are read in order. */
    if (book->in_state[CASE_DEALT] > most * 3 / 4)
        return 0;
    for (; self->next_index < book->count && book->in_state[CASE_DEALT] < most; self->next_index++)
        if (book->states[self->next_index] == CASE_WAITING)
            FNC_TRY(deal(self, self->next_index));
    return 0;
}

static int record_outcome(dealer *self, int64_t index, const char *text) {
    ledger_record record;
    FNC_TRY(ledger_get(self->book, index, &record));
    record.text = text;
    return ledger_append(self->book, &record);
}

static int64_t own_failures(const dealer *self) {
    return self->book->in_state[CASE_FAILED] - self->earlier_failures;
}

/* What the rank failed is run again, and so is what its failures made --max-failures skip. */
static int set_aside(dealer *self, int64_t rank) {
    const rank_conduct *conduct = &self->ranks.ranks[rank];
    const char *host = fnc_rank_host(self->run->runtime, rank);
    FNC_TRY(fnc_sweep_set_aside(self->sweep, rank));
    run_warn(self->run,
             "rank %" PRId64 " on %s is set aside: it failed %" PRId64
             " attempts in a row, and other ranks pass those cases",
             rank, host, conduct->streak);
    json_array_append_new(self->problem->set_aside, json_pack("{sI so}", "rank", (json_int_t)rank,
                                                              "host", json_from_text(host)));
    for (int64_t i = 0; i < conduct->condemned_count; i++)
        if (self->book->states[conduct->condemned[i]] == CASE_FAILED)
            FNC_TRY(record_outcome(self, conduct->condemned[i], ""));
    for (int64_t index = 0; index < self->book->count; index++)
        if (self->book->states[index] == CASE_SKIPPED)
            FNC_TRY(record_outcome(self, index, ""));
    notices_set_failures(self->problem->rules.folder, own_failures(self));
    self->next_index = 0;
    return 0;
}

static int judge_ranks(dealer *self) {
    for (int64_t rank = 0; rank < self->ranks.count; rank++) {
        if (suspects_convict(&self->ranks, rank))
            FNC_TRY(set_aside(self, rank));
        for (int64_t index; (index = suspects_take_check(&self->ranks, rank)) >= 0;) {
            if (self->book->states[index] != CASE_FAILED)
                continue;
            /* As one that has used up its retries. */
            do
                FNC_TRY(add_failure(self, index, rank));
            while ((int64_t)json_array_size(failures_of(self, index)) <= self->problem->retries);
            FNC_TRY(deal(self, index));
        }
    }
    return 0;
}

static void note_pass(dealer *self, int64_t index, int64_t rank) {
    const json_t *failures = failures_of(self, index);
    for (size_t i = 0; i < json_array_size(failures); i++) {
        int64_t failing = json_integer_value(json_array_get(failures, i));
        if (failing >= 0 && failing != rank &&
            (i == 0 || !json_equal(json_array_get(failures, i), json_array_get(failures, i - 1))))
            suspects_note_refuted(&self->ranks, failing);
    }
    suspects_note_pass(&self->ranks, rank);
}

/* `rank` is -1 where it is not known. */
static int settle_case(dealer *self, int64_t index, int64_t rank, const char *text) {
    bool is_ok = outcome_text_is_ok(text);
    bool is_excused = rank >= 0 && self->ranks.ranks[rank].is_aside;
    if (is_ok) {
        note_pass(self, index, rank);
    } else if (is_excused) {
        notices_set_failures(self->problem->rules.folder, own_failures(self));
        return deal(self, index);
    } else if (!outcome_text_is_skipped(text)) {
        if (rank >= 0)
            suspects_note_failure(&self->ranks, rank);
        FNC_TRY(add_failure(self, index, rank));
        if ((int64_t)json_array_size(failures_of(self, index)) <= self->problem->retries)
            return deal(self, index);
        if (rank >= 0 && self->ranks.count > 1)
            FNC_TRY(suspects_note_condemned(&self->ranks, rank, index));
    }
    json_object_del(self->failed_on, key_of(index).text);
    return record_outcome(self, index, text);
}

static int record_attempt(dealer *self, int64_t index, const receipt *reply, const char *text) {
    const case_rules *rules = &self->problem->rules;
    const char *host = reply ? fnc_rank_host(self->run->runtime, reply->rank) : NULL;
    outcome ending;
    outcome_read_head(text, &ending);
    if (!outcome_text_is_ok(text) && !self->has_shown_failure)
        findings_warn_of_failure(self->run, rules->folder, index, &ending, host,
                                 reply ? reply->last_words : "");
    self->has_shown_failure |= !outcome_text_is_ok(text);
    if (reply)
        FNC_TRY(attempts_pack_output(rules->folder, index, reply));
    return attempts_record(self->book, index, reply, host, &ending);
}

static int take_output(dealer *self, const fnc_outputs *outputs, int64_t call) {
    if (fnc_outputs_status(outputs, call) == FNC_STOPPED)
        return 0;
    int64_t index = self->case_of_call[call];
    const receipt *reply = fnc_outputs_get(outputs, call, NULL);
    char *loss = reply ? NULL : outcome_text_of_loss(fnc_outputs_message(outputs, call));
    const char *text = reply ? receipt_outcome(reply) : loss;
    if (!text)
        return fnc_fail("out of memory");
    int status = outcome_text_is_skipped(text) ? 0 : record_attempt(self, index, reply, text);
    if (!status)
        status = settle_case(self, index, reply ? reply->rank : -1, text);
    free(loss);
    return status;
}

static int report(dealer *self, bool is_last) {
    run_context *run = self->run;
    double now = fnc_seconds();
    if (!is_last && now < self->reported + seconds_between_reports)
        return ledger_flush(self->book, false);
    self->reported = now;
    self->progress.done = (double)ledger_finished(self->book);
    self->progress.seconds = now - self->began;
    int64_t failed = self->book->in_state[CASE_FAILED];
    snprintf(run->progress_label, sizeof run->progress_label,
             failed ? "sweep (%" PRId64 " failed)" : "sweep", failed);
    run->progress(run, &self->progress);
    double every =
        run->checkpoint.every > 0 ? run->checkpoint.every : default_seconds_between_syncs;
    bool syncs = run->checkpoint.folder && now > self->synced + every;
    self->synced = syncs ? now : self->synced;
    return ledger_flush(self->book, syncs);
}

static int deal_and_collect(dealer *self) {
    ledger *book = self->book;
    self->progress = (fnc_progress){.total = (double)ledger_cases(book),
                                    .resumed = (double)ledger_finished(book)};
    self->earlier_failures = book->in_state[CASE_FAILED];
    self->began = self->synced = fnc_seconds();
    self->problem->set_aside = json_array();
    if (!(self->failed_on = json_object()))
        return fnc_fail("out of memory");
    FNC_TRY(suspects_open(&self->ranks, fnc_ranks(self->run->runtime)));
    while (ledger_finished(book) < ledger_cases(book)) {
        FNC_TRY(deal_waiting(self));
        const fnc_outputs *outputs;
        FNC_TRY(fnc_sweep_collect(self->sweep, seconds_between_reports, &outputs));
        for (int64_t i = 0; i < fnc_outputs_count(outputs); i++)
            FNC_TRY(take_output(self, outputs, fnc_outputs_first(outputs) + i));
        FNC_TRY(judge_ranks(self));
        FNC_TRY(report(self, false));
    }
    return report(self, true);
}

int sweep_solve(run_context *run, sweep_problem *problem) {
    bool is_sized = problem->cores_per_case > 0;
    fnc_sweep_options options = {.size = sizeof options,
                                 .isolated = 1,
                                 .keep_going = 1,
                                 .unordered = 1,
                                 .cores_per_call = is_sized ? problem->cores_per_case : 0,
                                 .helpers = is_sized && run->workers_by_hand ? run->workers : 0};
    problem->rules.rank = fnc_rank(run->runtime);
    problem->rules.host = fnc_rank_host(run->runtime, problem->rules.rank);
    dealer self = {.run = run, .problem = problem, .book = &problem->book};
    int status = fnc_sweep_open(run->runtime, case_attempt, &problem->rules, &options, &self.sweep);
    if (!status && run->results)
        status = deal_and_collect(&self);
    status = fnc_sweep_close(&self.sweep, status);
    suspects_close(&self.ranks);
    json_decref(self.failed_on);
    free(self.case_of_call);
    return status;
}
