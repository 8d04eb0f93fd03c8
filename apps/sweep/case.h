/* One case from start to end: its folder, its attempts, and what it printed. */
#ifndef APPS_SWEEP_CASE_H
#define APPS_SWEEP_CASE_H

#include "program.h"

typedef struct case_rules {
    study plan;
    program swept;
    char **environment;
    /* Holds INDEX.out, INDEX.err and INDEX/. */
    char folder[PATH_MAX];
    double timeout; /* seconds; NaN for none */
    int64_t retries;
    int64_t max_failures; /* OPTION_UNSET for any number */
} case_rules;

/* For one rank, before any case runs: only this run's failures count towards max_failures. */
void case_forget_failures(const case_rules *rules);

/* Gives the text of its outcome, for the caller to free; NULL if it was abandoned. */
char *case_run(const case_rules *rules, fnc_call *call);

#endif
