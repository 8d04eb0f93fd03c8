#include "findings.h"

#include "attempts.h"
#include "notices.h"
#include "results_table.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

enum { CASES_SHOWN = 5 };

typedef struct short_text {
    char text[PATH_MAX + 64];
} short_text;

static short_text path_in(const char *folder, const char *name) {
    short_text path;
    snprintf(path.text, sizeof path.text, "%.*s/%s", PATH_MAX, folder, name);
    return path;
}

/* "; see FILE", or nothing if the case printed nothing. */
static short_text where_to_look(const char *folder, int64_t index) {
    const char *const lead = "; see ", *kinds[] = {"err", "out"};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        short_text advice;
        snprintf(advice.text, sizeof advice.text, "%s%.*s/%" PRId64 ".%s", lead, PATH_MAX, folder,
                 index, kinds[i]);
        if (access(advice.text + strlen(lead), F_OK) == 0)
            return advice;
    }
    return (short_text){""};
}

void findings_warn_of_failure(run_context *run, const char *folder, int64_t index,
                              const outcome *ending, const char *host, const char *last_words) {
    const char *cause = ending->remark[0] ? ending->remark : last_words;
    run_warn(run, "case %" PRId64 " has failed%s%s (%s)%s%s%s", index, host ? " on " : "",
             host ? host : "", ending->status, *cause ? ": " : "", cause,
             where_to_look(folder, index).text);
}

/* Names the first few that failed or have a remark. */
static int show_cases(FILE *stream, ledger *book, const char *folder) {
    int64_t remarkable = 0;
    for (int64_t index = 0; index < book->count; index++) {
        ledger_record record;
        if (book->states[index] != CASE_OK && book->states[index] != CASE_FAILED)
            continue;
        FNC_TRY(ledger_get(book, index, &record));
        outcome ending;
        outcome_read_head(record.text, &ending);
        if ((book->states[index] == CASE_FAILED || ending.remark[0]) && remarkable++ < CASES_SHOWN)
            fprintf(stream, "Case %" PRId64 ": %s%s%s%s\n", index, ending.status,
                    ending.remark[0] ? "; " : "", ending.remark, where_to_look(folder, index).text);
    }
    if (remarkable > CASES_SHOWN)
        fprintf(stream, "... and %" PRId64 " more.\n", remarkable - CASES_SHOWN);
    return 0;
}

int findings_report(run_context *run, sweep_problem *problem) {
    ledger *book = &problem->book;
    int64_t cases = ledger_cases(book), outputs;
    int64_t failed = book->in_state[CASE_FAILED], skipped = book->in_state[CASE_SKIPPED];
    FNC_TRY(show_cases(run->closing, book, problem->rules.folder));
    FNC_TRY(results_table_write(results_path(run->results, "results.csv"), book, &outputs));
    FNC_TRY(attempts_write_table(book, results_path(run->results, "attempts.csv")));
    json_object_set_new(run->summary, "cases", json_integer(cases));
    json_object_set_new(run->summary, "failed", json_integer(failed));
    json_object_set_new(run->summary, "skipped", json_integer(skipped));
    json_object_set(run->summary, "set_aside", problem->set_aside);
    fprintf(run->closing,
            "%" PRId64 " of %" PRId64 " case%s succeeded, with %" PRId64 " output%s.\n",
            book->in_state[CASE_OK], cases, plural(cases), outputs, plural(outputs));
    if (skipped)
        fprintf(run->closing, "--max-failures was reached, so %" PRId64 " did not run.\n", skipped);
    if (failed || skipped)
        snprintf(run->shortfall, sizeof run->shortfall, "%" PRId64 " of %" PRId64 " case%s failed",
                 failed, cases, plural(cases));
    return 0;
}

static void print_counts(FILE *stream, const ledger *book) {
    int64_t cases = ledger_cases(book);
    fprintf(stream, "Of %" PRId64 " case%s, %" PRId64 " succeeded, %" PRId64 " failed", cases,
            plural(cases), book->in_state[CASE_OK], book->in_state[CASE_FAILED]);
    if (book->in_state[CASE_SKIPPED])
        fprintf(stream, ", %" PRId64 " were skipped", book->in_state[CASE_SKIPPED]);
    fprintf(stream, " and %" PRId64 " have not finished.\n", cases - ledger_finished(book));
}

void findings_leave_partial(run_context *run, ledger *book) {
    short_text message, path = path_in(run->out, PARTIAL_RESULTS);
    snprintf(message.text, sizeof message.text, "%s", fnc_error_message());
    fnc_clear_progress();
    print_counts(stdout, book);
    const char *staged = results_path(run->results, PARTIAL_RESULTS);
    if (ledger_finished(book) > 0 && !results_table_write(staged, book, &(int64_t){0}) &&
        !rename(staged, path.text))
        printf("The finished rows are in %s.\n", path.text);
    fflush(stdout);
    fnc_fail("%s", message.text);
}

void findings_remove_partial(const run_context *run) {
    short_text path = path_in(run->out, PARTIAL_RESULTS);
    unlink(path.text);
}

/* With --no-checkpoint the ledger lies among the cases for as long as the run lasts. */
static int find_ledger(ledger *book, const char *out) {
    FNC_TRY(ledger_load(book, path_in(out, CHECKPOINT_FOLDER).text));
    return book->file ? 0 : ledger_load(book, path_in(out, CASES_FOLDER).text);
}

int findings_print_status(const char *out, bool is_running) {
    ledger book;
    short_text folder = path_in(out, CASES_FOLDER);
    int status = find_ledger(&book, out);
    if (!status && book.description) {
        print_counts(stdout, &book);
        status = show_cases(stdout, &book, folder.text);
    }
    if (is_running)
        notices_print(folder.text, stdout);
    ledger_close(&book);
    return status;
}

static int print_results_file(const char *out) {
    short_text path = path_in(out, "results.csv");
    FILE *file = fopen(path.text, "re");
    if (!file)
        return fnc_fail("%s has no rows to show yet", out);
    for (int byte; (byte = getc(file)) != EOF;)
        putchar(byte);
    fclose(file);
    return 0;
}

int findings_print_rows(const char *out) {
    ledger book;
    int status = find_ledger(&book, out);
    if (!status)
        status = book.description
                     ? results_table_put(&(csv_writer){.file = stdout}, &book, &(int64_t){0})
                     : print_results_file(out);
    ledger_close(&book);
    if (!status && (fflush(stdout) || ferror(stdout)))
        return fnc_fail("cannot write to standard output: %s", strerror(errno));
    return status;
}
