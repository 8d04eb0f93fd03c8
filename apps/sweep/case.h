/* One attempt at a case, in a helper process: its folder, the program, and what came of it. */
#ifndef APPS_SWEEP_CASE_H
#define APPS_SWEEP_CASE_H

#include "extraction.h"
#include "program.h"

#define CASES_FOLDER "cases"

typedef struct case_rules {
    study plan;
    program swept;
    extractions wanted;
    char **environment;
    /* Holds INDEX.out, INDEX.err and INDEX/. */
    char folder[PATH_MAX];
    double timeout;       /* seconds; NaN for none */
    int64_t max_failures; /* OPTION_UNSET for any number */
    bool removes_folders, packs_outputs;
    int64_t rank;
    const char *host;
} case_rules;

/* A call's input. Only rank 0 knows the values of an extended study, so they go with it. */
typedef struct ticket {
    int64_t index;
    bool is_first, is_last; /* of the attempts that --retries allows */
    char values[];
} ticket;

/* A call's output. */
typedef struct receipt {
    int64_t rank, slot;
    double started;        /* seconds since 1970 */
    char last_words[200];  /* of a case that failed: its last line of standard error */
    int64_t held_sizes[2]; /* of standard output and error, where they are to be packed */
    char bytes[];          /* those two, and then the outcome's text */
} receipt;

/* An fnc_func_fn for case_rules. It fails only if the sweep is ending or memory runs out. */
int case_attempt(void *user, fnc_call *call);

static inline const char *receipt_outcome(const receipt *reply) {
    return reply->bytes + reply->held_sizes[0] + reply->held_sizes[1];
}

#endif
