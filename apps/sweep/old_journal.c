#include "old_journal.h"

#include "apps/common/problem_text.h"
#include "outcome.h"
#include "roster.h"

#include <stdlib.h>
#include <unistd.h>

typedef struct migration {
    const run_context *run;
    const study *plan;
    json_t *description;
    ledger *book;
    const fnc_outputs *outputs;
} migration;

typedef struct journal_path {
    char text[PATH_MAX + 16];
} journal_path;

uint64_t old_journal_hash(const study *plan, const program *swept) {
    uint64_t hash = 0;
    for (size_t i = 0; i < plan->parameter_count; i++) {
        const parameter *varied = &plan->parameters[i];
        hash = problem_hash_text(varied->name, hash);
        for (int64_t k = 0; k < varied->count; k++)
            hash = problem_hash_text(study_value(varied, k, &(value_text){""}), hash);
    }
    for (size_t i = 0; i < swept->line.count; i++)
        hash = problem_hash_text(swept->line.words[i], hash);
    for (size_t i = 0; i < swept->files.count; i++) {
        const deck_item *item = &swept->files.items[i];
        hash = problem_hash_text(item->name, hash);
        hash = item->kind == DECK_TEMPLATE
                   ? fnc_fingerprint(item->content.text, item->content.size, hash)
                   : hash + item->fingerprint;
    }
    return hash;
}

static journal_path path_of(const run_context *run) {
    journal_path path;
    snprintf(path.text, sizeof path.text, "%s/checkpoint", run->checkpoint.path);
    return path;
}

bool old_journal_exists(const run_context *run) {
    journal_path path = path_of(run);
    return access(path.text, F_OK) == 0;
}

static int initialize(void *user, fnc_inputs *inputs) {
    const study *plan = ((const migration *)user)->plan;
    int status = 0;
    for (int64_t position = 0; position < plan->cases && !status; position++) {
        size_t size;
        char *values = study_pack(plan, position, &size);
        status = values ? fnc_inputs_add(inputs, values, size) : FNC_ERROR_MEMORY;
        free(values);
    }
    return status;
}

/* An empty output marks a case that has yet to run. */
static int func(void *user, fnc_call *call) {
    (void)user, (void)call;
    return 0;
}

static int copy_outcome(void *user, const ledger_record *waiting) {
    const migration *move = user;
    ledger_record record = *waiting;
    int status = fnc_outputs_status(move->outputs, record.index);
    const char *reason = fnc_outputs_message(move->outputs, record.index);
    char *loss = status == FNC_ERROR_CRASHED ? outcome_text_of_loss(reason) : NULL;
    const char *text = status == FNC_ERROR_CRASHED ? loss
                       : status                    ? reason
                                : fnc_outputs_get(move->outputs, record.index, NULL);
    record.text = text ? text : "";
    status = ledger_append(move->book, &record);
    free(loss);
    return status;
}

static int finalize(void *user, const fnc_outputs *outputs) {
    migration *move = user;
    move->outputs = outputs;
    ledger_close(move->book);
    FNC_TRY(ledger_begin(move->book, move->run->checkpoint.path, move->description));
    FNC_TRY(roster_walk(move->plan, &(ledger){0}, false, copy_outcome, move, &(roster_counts){0}));
    return ledger_commit(move->book);
}

int old_journal_migrate(run_context *run, const study *plan, json_t *description, ledger *book) {
    fnc_sweep_options options = {.size = sizeof options,
                                 .seed = run->seed,
                                 .keep_going = 1,
                                 .checkpoint_folder = run->checkpoint.folder,
                                 .checkpoint_options = &run->checkpoint.options};
    migration move = {.run = run, .plan = plan, .description = description, .book = book};
    FNC_TRY(fnc_solve_problem(run->runtime, initialize, func, finalize, &move, &options));
    journal_path path = path_of(run);
    if (run->results)
        unlink(path.text);
    return 0;
}
