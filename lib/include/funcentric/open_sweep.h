/* A sweep whose workers last while the program submits more inputs and collects outputs:
 *
 *     int status = fnc_sweep_open(runtime, func, user, &options, &sweep);
 *     if (status == FNC_OK && fnc_rank(runtime) == 0)
 *         status = submit_and_collect(sweep);
 *     status = fnc_sweep_close(&sweep, status);
 *
 * Inputs are numbered in the order of submission, and that number keys their random streams. */
#ifndef FUNCENTRIC_OPEN_SWEEP_H
#define FUNCENTRIC_OPEN_SWEEP_H

#include "sweep.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fnc_sweep fnc_sweep;

/* Collective. Helpers are forked here. `streaming` and `opencl` do not apply. No other collective
 * call can be made until the sweep is closed, unless it is isolated and there is only one rank. */
FNC_API int fnc_sweep_open(fnc_runtime *runtime, fnc_func_fn *func, void *user,
                           const fnc_sweep_options *options, fnc_sweep **sweep);

/* For rank 0. Adds a copy of one input, and does not wait. `index` may be NULL. If the checkpoint
 * holds its output the call is not made again, and if it holds another input's it is refused.
 * With `isolated`, any thread may submit at any time. */
FNC_API int fnc_sweep_submit(fnc_sweep *sweep, const void *input, size_t size, int64_t *index);

/* The same for an input that should go to none of `count` ranks, such as those where it has failed.
 * It goes before the inputs that are waiting. If that leaves no rank, it may go to any. */
FNC_API int fnc_sweep_submit_avoiding(fnc_sweep *sweep, const void *input, size_t size,
                                      const int64_t *ranks, int64_t count, int64_t *index);

/* For rank 0. Gives a rank no more inputs than it already holds. The last rank is refused. */
FNC_API int fnc_sweep_set_aside(fnc_sweep *sweep, int64_t rank);

/* For rank 0. Works or waits until there is a run of outputs, for `seconds` at most, which may be
 * INFINITY. The run lasts until the next call. It is empty if time ran out, or if every output has
 * been collected. With `isolated` any thread may collect, but only one at a time. */
FNC_API int fnc_sweep_collect(fnc_sweep *sweep, double seconds, const fnc_outputs **outputs);

/* Collective. The other ranks work in here until rank 0 comes. Calls that have not begun are
 * dropped, and isolated ones that are running are killed. Returns the sweep's own error if it has
 * one, or else `status`. Sets the handle to NULL, which it may already be. */
FNC_API int fnc_sweep_close(fnc_sweep **sweep, int status);

#ifdef __cplusplus
}
#endif

#endif
