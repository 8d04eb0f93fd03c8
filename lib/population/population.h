/* One rank's part of a population. */
#ifndef FNC_POPULATION_H
#define FNC_POPULATION_H

#include "codelets/walkers.h"
#include "lib/balance/roster.h"
#include "lib/checkpoint/checkpoint.h"
#include "lib/population/history.h"

/* A weighted block's row has this many sums after its observables. */
enum { WEIGHT_SUMS = 3 };

/* A block's weights times `factor` are on the scale of the whole population. */
typedef struct weight_share {
    double factor, running_total;
} weight_share;

typedef struct population {
    fnc_runtime *runtime;
    population_model model;
    fnc_population_options options;
    roster roster;
    walker_block **blocks; /* by number; NULL where another rank has it */
    work_unit **own;       /* room to list this rank's */
    int64_t *counts;       /* walkers in every block, at the last census */
    parcel_route *routes;  /* room for one a block */
    double *sums;
    weight_share *shares; /* by block, at the last census */
    double total_weight;
    fnc_census census;
    /* An error of this rank alone waits here for the next census, where all ranks hear of it. */
    saved_error error;
    bool stop_asked; /* by `observe` */
    int64_t steps_done;
    bool keeps_history;
    fnc_history history; /* on rank 0 */
    checkpoint store;
    int request; /* to save or stop, from any rank at the last census */
} population;

/* Collective. Checks the arguments and makes this rank's empty blocks. The runtime and the
 * model's callbacks are set already. */
int population_create(population *walkers, const fnc_walker_methods *methods, int64_t steps,
                      const fnc_population_options *options);

/* Frees everything. An error from the destroy method is this rank's alone. */
int population_destroy(population *walkers);

/* Takes this rank's blocks through the model's step, as StarPU tasks. Blocks that came from a
 * checkpoint skip the starting step. */
void population_advance(population *walkers);

/* Collective: the one exchange of a step. Fills in the census, unless `observe` on some rank
 * asked to stop before this step: then it sets census.stop and leaves the rest. */
int population_count(population *walkers);

/* Calls finalize_timestep on this rank's blocks, and then observe. */
void population_finalize_timestep(population *walkers);

/* Gives the first `count` of `own` their turn. */
int population_run_round(population *walkers, int64_t count, unsigned devices);

/* Runs work of the library's own on this rank's blocks, as StarPU tasks. */
void population_work_on_blocks(population *walkers, int (*work)(walker_block *block));

/* Before and after a weighted population's exchange. The second completes the census. */
void population_state_weights(const population *walkers, const walker_block *block);
int population_weigh(population *walkers);

/* Makes the weights equal, if the last census calls for it. It needs no message. */
void population_resample(population *walkers);

static inline bool population_shows_final_walkers(const population *walkers) {
    return walkers->options.visit || walkers->options.keep_walkers;
}

/* Collective. Visits them, and puts them in the history. */
int population_show_final_walkers(population *walkers);

/* Evens the blocks out by count and moves some to other ranks by time, where that is needed. */
void population_balance(population *walkers, int64_t steps_left);

/* Collective. Opens the checkpoint folder and takes up any steps that it holds. */
int population_load(population *walkers, int64_t steps);

/* Collective, after each step, though ranks talk only to save. May return FNC_STOPPED. */
int population_save(population *walkers, int64_t steps);

uint64_t population_reductions_digest(const population *walkers);

/* Keeps an error of this rank, with the step that it happened in. */
void population_note(population *walkers, int status);

/* One of this rank's blocks, with its walkers on the host. */
walker_block *population_block(const population *walkers, int64_t index);

/* A parcel handler, for a population. It leaves the block as it was. */
int population_copy_block(void *context, const parcel_route *route, fnc_slice *parcel);

/* A block that is not one of the population's. */
int population_make_block(population *walkers, int64_t index, walker_block **result);
int population_free_block(const population *walkers, walker_block *block);

int population_add_block(population *walkers, int64_t index);
int population_remove_block(population *walkers, int64_t index);
int population_block_error(const population *walkers, walker_block *block);

#endif
