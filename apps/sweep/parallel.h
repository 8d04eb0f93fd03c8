/* Hands the cases to the library. */
#ifndef APPS_SWEEP_PARALLEL_H
#define APPS_SWEEP_PARALLEL_H

#include "case.h"

typedef struct sweep_problem {
    case_rules rules;
    bool retry_failed;
    char **outcomes; /* on rank 0: the text of each case's */
} sweep_problem;

/* Collective. Runs every case. Cases that fail do not make it fail. */
int sweep_solve(run_context *run, sweep_problem *problem);

void sweep_free_outcomes(sweep_problem *problem);

#endif
