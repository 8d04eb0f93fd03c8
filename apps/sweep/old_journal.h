/* A study that was saved in the library's journal, before studies had a ledger. */
#ifndef APPS_SWEEP_OLD_JOURNAL_H
#define APPS_SWEEP_OLD_JOURNAL_H

#include "ledger.h"
#include "program.h"

/* The hash by which run.json knows a study. The program's own bytes are left out, so that it can
 * be mended for --retry-failed. */
uint64_t old_journal_hash(const study *plan, const program *swept);

bool old_journal_exists(const run_context *run);

/* Collective. Moves its outcomes into a ledger, which rank 0 then has open in *book. */
int old_journal_migrate(run_context *run, const study *plan, json_t *description, ledger *book);

#endif
