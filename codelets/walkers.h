/* The codelet that starts a block of walkers or takes it through a step. */
#ifndef FNC_WALKERS_H
#define FNC_WALKERS_H

#include "codelets/group.h"
#include "lib/base/sums.h"

#include <funcentric.h>

/* The step of the first round, which fills the blocks. */
enum { STARTING_STEP = -1 };

#define PAST_THE_CAP "the population grew past its cap of %" PRId64 " walkers"

/* What all the blocks of a rank share. */
typedef struct population_model {
    fnc_walker_methods methods;
    fnc_initialize_walkers_fn *initialize;
    fnc_do_timestep_fn *do_timestep;
    void *user;
    int64_t blocks, max_walkers;
    int64_t step;
    /* Walkers after branching, in the blocks that have branched in this step. */
    _Atomic int64_t branched;
    /* The library's own work on a block, for weights. Any may be NULL. */
    int (*before_step)(fnc_step *block), (*after_step)(fnc_step *block);
    int (*in_place_of_step)(fnc_step *block);
    bool weighted;
    /* Where move has an OpenCL variant. */
    void *variant;
    unsigned devices;
    int (*step_on_device)(fnc_step *block);
    int (*copy)(work_unit *unit, device_copy *copy, bool to_device);
} population_model;

typedef struct branching {
    int64_t walker, marker;
} branching;

/* A walker's log-weight holds all that the steps have given it, and resampling sets it to the log
 * of the mean. So the log-weights are the whole state. */
typedef struct block_weights {
    double *logs;
    double *current; /* during a step its log-factors, and after it exp(logs - largest) */
    bool are_factors;
    int64_t capacity;
    double largest, total, squares;
    /* For resampling: the copies up to a walker are floor(start + scale * its running total), less
     * `first`, and up to the block's end they are `end` less `first`. */
    double start, scale, log_mean;
    int64_t first, end;
} block_weights;

/* A block is its own fnc_step. */
typedef struct fnc_step {
    work_unit unit;
    population_model *model;
    void *walkers;
    int64_t count;
    guarded_sums observables;
    fnc_random random;
    block_weights weights;
    double step_seconds; /* kept over a round that is no step */
    int64_t counted_as_branched;
    branching *branchings; /* scratch for fnc_do_timestep */
    int64_t branching_capacity;
} walker_block;

/* Their argument is a work_group of blocks. */
extern struct starpu_codelet walkers_codelets[WORKER_KINDS];

/* Packs a whole block with cut_slice and paste_slice. */
extern const unit_packing block_packing;

/* These call the user's methods, check that no walker is lost, and report through the unit. */
int block_count(walker_block *block);
int block_reserve_weights(walker_block *block);
int block_cut(walker_block *block, int64_t keep, fnc_slice *slice);
int block_paste(walker_block *block, const void *slice, size_t size);
int block_expect(walker_block *block, int64_t count, const char *methods);

#endif
