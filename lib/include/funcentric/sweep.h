/* Independent evaluations: list the inputs, call func on each, look at the outputs. */
#ifndef FUNCENTRIC_SWEEP_H
#define FUNCENTRIC_SWEEP_H

#include "checkpoint.h"
#include "random.h"
#include "runtime.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fnc_inputs fnc_inputs;
typedef struct fnc_call fnc_call;
typedef struct fnc_outputs fnc_outputs;
typedef struct fnc_opencl_func fnc_opencl_func; /* see funcentric_opencl.h */

/* Runs on every rank, and must list the same bytes on each: no pointers, no unset padding. */
typedef int fnc_initialize_fn(void *user, fnc_inputs *inputs);

/* Runs once for each input, on any rank. */
typedef int fnc_func_fn(void *user, fnc_call *call);

/* Runs on rank 0's calling thread. The outputs are freed when it returns. */
typedef int fnc_finalize_fn(void *user, const fnc_outputs *outputs);

typedef struct fnc_sweep_options {
    size_t size;
    uint64_t seed;
    /* Nonzero: func may run on several threads at once, and beside the other callbacks.
     * By default each rank makes one call at a time, on its calling thread. */
    int64_t thread_safe;
    /* Nonzero: a failed call is reported by fnc_outputs_status and the others go on. */
    int64_t keep_going;
    /* Nonzero: finalize is called many times, each with the next run of outputs in input order,
     * while the sweep goes on. Memory then stays bounded. */
    int64_t streaming;
    /* Counts evaluations. It gets `progress_user`, not the problem's `user`. */
    fnc_progress_fn *progress;
    void *progress_user;
    /* Nonzero: func runs in helper processes, one for each worker, forked after initialize. Code
     * that is not thread-safe then uses all cores, and a crash or an exit fails only that call. */
    int64_t isolated;
    /* With `isolated`: the seconds after which a call is killed and counts as failed. */
    double timeout;
    /* With `isolated`: used in place of fork(), for an interpreter that must know of it. */
    int64_t (*fork)(void *user);
    /* Where outputs are saved as they come. A resumed sweep delivers them again from the first. */
    const char *checkpoint_folder;
    const fnc_checkpoint_options *checkpoint_options;
    /* Nonzero: a resumed sweep makes the calls that failed again. */
    int64_t retry_failed;
    const fnc_opencl_func *opencl;
    /* With `isolated`: the helpers on each rank, in place of one for each core. */
    int64_t helpers;
    /* For fnc_sweep_open. Nonzero: outputs are collected as they finish, not in input order. */
    int64_t unordered;
    /* With `isolated`: each helper has this many cores to itself, and so there are fewer. */
    int64_t cores_per_call;
} fnc_sweep_options;

/* Collective. Evaluates func exactly once on every input, on all ranks and workers. `finalize`
 * may be NULL. After an error the runtime is still usable. */
FNC_API int fnc_solve_problem(fnc_runtime *runtime, fnc_initialize_fn *initialize,
                              fnc_func_fn *func, fnc_finalize_fn *finalize, void *user,
                              const fnc_sweep_options *options);

/* The rest is local. Inputs and outputs are aligned for any type of their size. */

/* For initialize: appends a copy of one input. */
FNC_API int fnc_inputs_add(fnc_inputs *inputs, const void *data, size_t size);

/* For initialize, instead of fnc_inputs_add: the inputs are just the indices 0 .. count - 1. */
FNC_API int fnc_inputs_set_count(fnc_inputs *inputs, int64_t count);

FNC_API int64_t fnc_call_index(const fnc_call *call);

/* From 0. Calls that run at the same time on a host have different slots, so it can pick a GPU. */
FNC_API int64_t fnc_call_slot(const fnc_call *call);

/* The call's input, or NULL where only a count was given. `size` may be NULL. */
FNC_API const void *fnc_call_input(const fnc_call *call, size_t *size);

/* The stream keyed by the seed and the call's index. */
FNC_API fnc_random *fnc_call_random(fnc_call *call);

/* Sets the call's output to a copy of `data`, in place of any earlier one. */
FNC_API int fnc_call_set_output(fnc_call *call, const void *data, size_t size);

/* The same without the copy: zeroed room for func to fill, or NULL when memory runs out. */
FNC_API void *fnc_call_output(fnc_call *call, size_t size);

/* For a long func: says that `fraction` (0 to 1) of this call is done. It may run the progress
 * callback. A nonzero result means that the sweep is ending, and func should return it. */
FNC_API int fnc_call_progress(fnc_call *call, double fraction);

/* For a long func, so that a resumed sweep need not start it again. fnc_call_save replaces the
 * call's saved state; do that when it is due, and when fnc_call_progress says to end.
 * fnc_call_load returns the size of the saved state, or 0, and copies it if it fits in `room`.
 * With no checkpoint folder nothing is saved, and nothing is ever due. */
FNC_API int fnc_call_save_is_due(fnc_call *call);
FNC_API int fnc_call_save(fnc_call *call, const void *state, size_t size);
FNC_API size_t fnc_call_load(fnc_call *call, void *state, size_t room);

/* For the end of such a call: whether to save `bytes`, so that a larger extent can go on from them.
 * It is if `every` is set, or the work since the last save took 100 times as long as a save will.
 */
FNC_API int fnc_call_save_pays(fnc_call *call, size_t bytes);

/* For an isolated func: kills every process that it has started, and all that those have started,
 * and waits for them. The library does that itself when the sweep ends. */
FNC_API int fnc_call_kill_children(fnc_call *call);

/* The outputs have the indices first .. first + count - 1. Unless streaming, first is 0. */
FNC_API int64_t fnc_outputs_first(const fnc_outputs *outputs);
FNC_API int64_t fnc_outputs_count(const fnc_outputs *outputs);

/* The output of input `index`; NULL if it is empty, failed or out of range. `size` may be NULL. */
FNC_API const void *fnc_outputs_get(const fnc_outputs *outputs, int64_t index, size_t *size);

/* The input that gave it, as fnc_call_input returns it. */
FNC_API const void *fnc_outputs_input(const fnc_outputs *outputs, int64_t index, size_t *size);

/* With keep_going: what func returned, or FNC_ERROR_CRASHED or FNC_ERROR_TIMEOUT, and the reason
 * ("" if none). An index out of range gives FNC_ERROR_ARGUMENT. */
FNC_API int fnc_outputs_status(const fnc_outputs *outputs, int64_t index);
FNC_API const char *fnc_outputs_message(const fnc_outputs *outputs, int64_t index);

/* Splits `length` items into `parts` runs whose lengths differ by at most one, the longer ones
 * first, and gives the run numbered `part`. `first` or `count` may be NULL. */
FNC_API int fnc_simple_partitioning(int64_t length, int64_t parts, int64_t part, int64_t *first,
                                    int64_t *count);

#ifdef __cplusplus
}
#endif

#endif
