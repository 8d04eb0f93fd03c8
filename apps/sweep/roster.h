/* Matches the cases of a study with those in its ledger. A case is known by its values, so it keeps
 * its index, folder and seed wherever it comes to stand in the study. */
#ifndef APPS_SWEEP_ROSTER_H
#define APPS_SWEEP_ROSTER_H

#include "ledger.h"
#include "study.h"

typedef struct roster_counts {
    int64_t kept, to_run;
    int64_t dropped; /* that had an outcome, and were in the study until now */
} roster_counts;

typedef int roster_visit_fn(void *context, const ledger_record *record);

/* Visits the record that each case should now have, and then those of the dropped ones. */
int roster_walk(const study *plan, ledger *earlier, bool retry_failed, roster_visit_fn *visit,
                void *context, roster_counts *counts);

/* Writes the ledger anew in `folder`, without what is superseded, and leaves it open in *book. */
int roster_rewrite(const study *plan, ledger *book, const char *folder, json_t *description,
                   bool retry_failed, roster_counts *counts);

#endif
