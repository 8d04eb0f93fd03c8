/* What the user is told of a study: at its first failure, on request, and at its end. */
#ifndef APPS_SWEEP_FINDINGS_H
#define APPS_SWEEP_FINDINGS_H

#include "parallel.h"

#define PARTIAL_RESULTS "results.partial.csv"

/* `host` may be NULL. */
void findings_warn_of_failure(run_context *run, const char *folder, int64_t index,
                              const outcome *ending, const char *host, const char *last_words);

/* Writes the tables, the summary and the closing lines, and marks the run if cases failed. */
int findings_report(run_context *run, sweep_problem *problem);

/* For a run that has ended early: the finished rows, and their counts. It keeps the error message.
 */
void findings_leave_partial(run_context *run, ledger *book);
void findings_remove_partial(const run_context *run);

/* For `funcentric status`. */
int findings_print_status(const char *out, bool is_running);
int findings_print_rows(const char *out);

#endif
