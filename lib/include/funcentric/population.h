/* Population Monte Carlo: walkers that move, multiply and die, step after step.
 *
 * The population is cut into blocks, many more than there are workers. A block is one object of
 * the caller's, which the methods below get as `walkers`. Walkers may differ in size. */
#ifndef FUNCENTRIC_POPULATION_H
#define FUNCENTRIC_POPULATION_H

#include "checkpoint.h"
#include "collectives.h"
#include "random.h"
#include "runtime.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fnc_step fnc_step;
typedef struct fnc_history fnc_history;
typedef struct fnc_opencl_walkers fnc_opencl_walkers; /* see funcentric_opencl.h */

/* The whole population after a step, the same on every rank. Only the library makes one. */
typedef struct fnc_census {
    int64_t step; /* from 0 */
    int64_t old_size, new_size;
    const double *observables; /* combined over the blocks in their order */
    int64_t stop;              /* `observe` sets this to make the step the last */
    /* (sum w)^2 / sum w^2, and the log of the mean of the weights that the steps have given. For a
     * filter that is the log-likelihood so far. Without weights they are the size, and 0. */
    double effective_size, log_normaliser;
} fnc_census;

typedef struct fnc_walker_methods {
    size_t size;
    int64_t observables; /* how many sums sample_observables adds to */
    /* For walkers that are all this many plain bytes: `walkers` is then an fnc_walker_array, and
     * the library supplies the methods from `get_marker` to `destroy` that are left NULL. */
    int64_t walker_size;

    /* Moves every walker of the block and decides their markers. */
    int (*move)(void *user, void *walkers, fnc_step *step);
    /* Optional. Adds the block's walkers, after branching, to the sums. */
    int (*sample_observables)(void *user, void *walkers, double *sums);
    /* Optional. Bookkeeping for each block, on the calling thread, once a step is counted. */
    int (*finalize_timestep)(void *user, void *walkers, const fnc_census *census);

    /* How many of the walker there should be: 0 deletes it, 1 keeps it, 3 adds two copies. A
     * fraction is rounded up or down at random, so that the marker is the expected number. */
    int (*get_marker)(void *user, void *walkers, int64_t walker, double *marker);
    int (*len)(void *user, void *walkers, int64_t *count);
    /* Adds `copies` copies of the walker at the end. */
    int (*append)(void *user, void *walkers, int64_t walker, int64_t copies);
    /* Removes the walker, leaving those before it where they are. */
    int (*delete_walker)(void *user, void *walkers, int64_t walker);
    /* Removes all but the first `keep` walkers and writes them to the slice. A block moves to
     * another rank as one slice pasted into a new block, so a slice must also carry whatever
     * the block keeps beside its walkers. */
    int (*cut_slice)(void *user, void *walkers, int64_t keep, fnc_slice *slice);
    /* Appends the walkers of a slice, in the order they had. */
    int (*paste_slice)(void *user, void *walkers, const void *slice, size_t size);
    /* Makes a block with no walkers, and frees one. */
    int (*create)(void *user, void **walkers);
    int (*destroy)(void *user, void *walkers);

    /* Optional. How the blocks' values of each observable combine; the default is FNC_SUM. A value
     * starts at the neutral element. FNC_MEAN is the sum over the total weight, or over the size.
     */
    const fnc_reduction *reductions;
    /* Optional, for a weighted population. It runs after do_timestep, and adds each walker's value
     * times its fnc_step_weights to the FNC_MEAN entries of fnc_step_observables. */
    int (*sample_weighted)(void *user, void *walkers, fnc_step *step);
} fnc_walker_methods;

/* Fills the new, empty block numbered `block`. fnc_simple_partitioning gives it its share. */
typedef int fnc_initialize_walkers_fn(void *user, void *walkers, int64_t block, int64_t blocks,
                                      fnc_random *random);

/* Takes one block through one step. */
typedef int fnc_do_timestep_fn(void *user, void *walkers, fnc_step *step);

/* Runs on every rank's calling thread after each step, while no other callback does. This is the
 * place to change what all blocks share, such as a trial energy, from the census alone. */
typedef int fnc_observe_fn(void *user, fnc_census *census);

/* Runs on rank 0 after the last step, on a copy of each block in turn. The weights of all the
 * blocks add up to 1. */
typedef int fnc_visit_walkers_fn(void *user, void *walkers, int64_t block, const double *weights);

/* Runs on rank 0 at the end. */
typedef int fnc_finalize_history_fn(void *user, const fnc_history *history);

typedef struct fnc_population_options {
    size_t size;
    uint64_t seed;
    /* Nonzero: different blocks may be initialised and stepped on several threads at once. */
    int64_t thread_safe;
    /* Default 64. Results depend on it, so choose it from the problem, not from the machine. */
    int64_t blocks;
    /* A larger population is an error. The default is 100 times the first, and at least 10000. */
    int64_t max_walkers;
    /* Blocks are evened out when one has this many times the mean. Default 1.5, at least 1. */
    double threshold_factor;
    fnc_observe_fn *observe;
    /* Counts steps. It gets `progress_user`, not the problem's `user`. */
    fnc_progress_fn *progress;
    void *progress_user;
    /* Where the blocks and the history are saved. A resumed run does not call initialize. */
    const char *checkpoint_folder;
    const fnc_checkpoint_options *checkpoint_options;
    const fnc_opencl_walkers *opencl;
    /* Nonzero: walkers get weights through fnc_step_log_weights, in place of markers. The
     * population keeps its first size. */
    int64_t weighted;
    /* A step starts by resampling if the effective size is below this share of the size. The
     * default is 0.5; 1 means always, and a negative share never. */
    double resample_below;
    fnc_visit_walkers_fn *visit;
    /* Nonzero, with walker_size: the history holds the final walkers and their weights. */
    int64_t keep_walkers;
} fnc_population_options;

/* Collective. Takes the population through `steps` steps. A NULL `do_timestep` means
 * fnc_do_timestep. With a NULL `finalize` no history is kept. Extinction, growth past
 * max_walkers, a NaN observable or weight, weights that are all zero, and a NaN or negative marker
 * give FNC_ERROR_NUMERICAL. */
FNC_API int fnc_time_integration(fnc_runtime *runtime, fnc_initialize_walkers_fn *initialize,
                                 fnc_do_timestep_fn *do_timestep, fnc_finalize_history_fn *finalize,
                                 const fnc_walker_methods *methods, int64_t steps, void *user,
                                 const fnc_population_options *options);

/* The rest is local. */

/* The default step: move, branch by the markers, sample. A do_timestep of your own may call it. */
FNC_API int fnc_do_timestep(void *user, void *walkers, fnc_step *step);

FNC_API int64_t fnc_step_index(const fnc_step *step);
FNC_API int64_t fnc_step_block(const fnc_step *step);

/* The stream keyed by the seed, the block and the step. */
FNC_API fnc_random *fnc_step_random(fnc_step *step);

/* The block's sums for this step, which start at zero. */
FNC_API double *fnc_step_observables(fnc_step *step);

/* In a weighted population's do_timestep or move: the log of the factor by which this step
 * multiplies each walker's weight. They start at 0, and -INFINITY is allowed. Otherwise NULL. */
FNC_API double *fnc_step_log_weights(fnc_step *step);

/* In sample_weighted: each walker's weight, on a scale of the block's own. Otherwise NULL. */
FNC_API const double *fnc_step_weights(const fnc_step *step);

/* The steps that were taken, and the census of each. Out of range gives 0 or NULL. */
FNC_API int64_t fnc_history_steps(const fnc_history *history);
FNC_API int64_t fnc_history_size(const fnc_history *history, int64_t step);
FNC_API const double *fnc_history_observables(const fnc_history *history, int64_t step);
FNC_API double fnc_history_effective_size(const fnc_history *history, int64_t step);
FNC_API double fnc_history_log_normaliser(const fnc_history *history, int64_t step);

/* With keep_walkers: the final walkers, in the order of the blocks, and their weights, which add up
 * to 1. Otherwise NULL. `count` may be NULL. */
FNC_API const void *fnc_history_walkers(const fnc_history *history, int64_t *count);
FNC_API const double *fnc_history_weights(const fnc_history *history);

/* The ready-made block of fixed-size walkers. Only the library makes one. */
typedef struct fnc_walker_array {
    int64_t count;
    void *walkers;   /* `count` of them, one after another */
    double *markers; /* one for each walker, all 1 when move is called */
} fnc_walker_array;

/* Sets the count. New walkers are zeroed, and both pointers may change. */
FNC_API int fnc_walker_array_resize(fnc_walker_array *array, int64_t count);

#ifdef __cplusplus
}
#endif

#endif
