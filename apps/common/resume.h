/* DIR/checkpoint: whether a run starts afresh or goes on, and what the library is told of it.
 * The folder's run.json names the problem; see doc/checkpoint-format.md. */
#ifndef APPS_COMMON_RESUME_H
#define APPS_COMMON_RESUME_H

#include "options.h"

#include <funcentric.h>
#include <limits.h>

/* What makes two runs of a command the same problem, beside the seed and the kernel. The lists
 * name options and end with NULL. They are part of the checkpoint's format. */
typedef struct resume_rules {
    const char *const *deciding;
    /* These decide too, and are named only when they have a value, so that older runs still match.
     */
    const char *const *deciding_if_given;
    /* A deciding list to which a resumed run may add items at the end; may be NULL. */
    const char *growing_list;
    /* These decide too, but a resumed run that leaves them out takes the earlier values, because
     * their defaults follow the run's length or may be tuned in a later release. */
    const char *const *kept;
    /* The option that says how far to go, which may grow; may be NULL. */
    const char *extent;
    /* It may not shrink even in an unfinished run. */
    bool only_grows;
    /* Flags of the command's that mean --resume too. */
    const char *const *implied_by;
    /* The results do not depend on the kernel. */
    bool any_kernel;
    /* On rank 0, after the prepare step: a hash of the input data; may be NULL. */
    uint64_t (*hash_input)(const void *state);
} resume_rules;

typedef struct run_checkpoint {
    /* The options. */
    bool resume, off;
    double every, max_time;

    /* A prepare step that has judged the earlier run's problem itself sets this on rank 0. */
    bool is_compared;

    /* For the compute step, on all ranks. */
    const char *folder; /* NULL with --no-checkpoint */
    fnc_checkpoint_options options;
    bool resumed;
    /* A compute step that fails may set this on rank 0, and a new checkpoint is then removed. */
    bool nothing_saved;

    char path[PATH_MAX];
    json_t *record; /* run.json: the earlier run's, and from resume_begin this one's */
    char *lines;
    int64_t extent;
} run_checkpoint;

typedef struct run_context run_context;

/* The offsets refer to a run_checkpoint. */
extern const option_spec resume_options[];

/* After parsing. Refuses options that contradict each other. */
int resume_check_options(run_checkpoint *saving, const resume_rules *rules,
                         const option_group *groups);

/* Rank 0, with --out locked. Sets `resumed`, or fails if earlier work is in the way. */
int resume_find(run_context *run, const char *command);

/* Collective, before the prepare step: gives the kept options their earlier values. */
int resume_recall(run_context *run, const resume_rules *rules, const option_group *groups);

/* Rank 0, after the prepare step. Refuses another problem; if not resuming, empties the folder. */
int resume_settle(run_context *run, const char *command, const resume_rules *rules,
                  const option_group *groups, uint64_t input_hash);

/* Collective. Writes run.json and fills in `folder` and `options`. */
int resume_begin(run_context *run);

/* Rank 0, once the results are in place. */
int resume_finish(run_checkpoint *saving);

/* Rank 0, after a failure. */
void resume_abandon(const run_checkpoint *saving);

void resume_free(run_checkpoint *saving);

#endif
