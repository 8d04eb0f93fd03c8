/* A checkpoint folder: its lock, its problem, and when to save. Rank 0 alone touches it. */
#ifndef FNC_CHECKPOINT_H
#define FNC_CHECKPOINT_H

#include "lib/checkpoint/files.h"
#include "lib/runtime/runtime.h"

#define CHECKPOINT_FILE "checkpoint"

typedef struct checkpoint {
    fnc_runtime *runtime;
    char *path; /* of the folder; NULL when nothing is saved */
    fnc_checkpoint_options options;
    uint64_t run_id; /* lasts from the first start through every resume */
    double last_save, save_seconds;
    /* Rank 0 only. */
    int folder, lock;
    char *problem;
    file_reader earlier; /* what the folder held, from just after its problem */
} checkpoint;

/* Collective. `pattern` is the library's own `name=value` lines. With a NULL path it only reads
 * the options. Close it whatever the result. */
int checkpoint_open(checkpoint *store, fnc_runtime *runtime, const char *path,
                    const fnc_checkpoint_options *options, const char *pattern);
void checkpoint_close(checkpoint *store);

/* Starts a new version of the main file, with the problem in it. Returns 0 or an errno. */
int checkpoint_begin(const checkpoint *store, file_writer *writer);

/* Errors that name the folder. An errno of 0 gives 0. */
int checkpoint_write_error(const checkpoint *store, int error);
int checkpoint_damaged(const checkpoint *store);

/* Seconds between saves that each take `save_seconds`. */
double checkpoint_interval(const fnc_checkpoint_options *options, double save_seconds);

/* Spaces the first save of a large state as the later ones will be. */
void checkpoint_expect_size(checkpoint *store, double bytes);

/* For the end of a run or a call, whose state has about this many bytes: a short one is cheaper to
 * repeat than to save. `save_seconds` is what the last save took. */
bool checkpoint_save_pays(const fnc_checkpoint_options *options, double last_save,
                          double save_seconds, double bytes);

/* Both are true on rank 0 alone. The second is checkpoint_save_pays for the whole run. */
bool checkpoint_is_due(const checkpoint *store);
bool checkpoint_is_worth_saving(const checkpoint *store, double bytes);

#endif
