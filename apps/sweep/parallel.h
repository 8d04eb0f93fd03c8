/* Deals a ledger's waiting cases out through an open sweep, and records what comes back. */
#ifndef APPS_SWEEP_PARALLEL_H
#define APPS_SWEEP_PARALLEL_H

#include "case.h"
#include "ledger.h"

typedef struct sweep_problem {
    case_rules rules;
    int64_t retries, cores_per_case;
    ledger book;       /* on rank 0 */
    json_t *set_aside; /* on rank 0: a list of ranks with their hosts */
} sweep_problem;

/* Collective. Cases that fail do not make it fail. */
int sweep_solve(run_context *run, sweep_problem *problem);

#endif
