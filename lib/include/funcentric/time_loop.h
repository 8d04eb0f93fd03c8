/* Checkpoints for a loop of your own over the fields of a decomposition:
 *
 *     int status = fnc_time_loop_open(solutions, 2, "run", NULL, NULL, &loop, &step);
 *     while (status == FNC_OK && step++ < steps)
 *         if ((status = advance()) == FNC_OK)
 *             status = fnc_time_loop_step(loop);
 *     status = fnc_time_loop_close(&loop, status);
 */
#ifndef FUNCENTRIC_TIME_LOOP_H
#define FUNCENTRIC_TIME_LOOP_H

#include "checkpoint.h"
#include "decomposition.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fnc_time_loop fnc_time_loop;

/* Collective. The solutions, all on one decomposition, are what carries from step to step. Sets
 * *steps to the number that the folder holds, and then loads them; with none it changes nothing.
 * `user` goes to the options' save and load. With a NULL folder the loop only heeds stops. */
FNC_API int fnc_time_loop_open(fnc_solution *const *solutions, int64_t count, const char *folder,
                               void *user, const fnc_checkpoint_options *options,
                               fnc_time_loop **loop, int64_t *steps);

/* Collective, after each step. Saves when that is due. After a request to stop it saves and
 * returns FNC_STOPPED. */
FNC_API int fnc_time_loop_step(fnc_time_loop *loop);

/* Local, for rank 0. Says how many bytes the options' `save` would write if it ran now, in the
 * checkpoint or elsewhere. They count when the library judges whether a last save pays. */
FNC_API void fnc_time_loop_expect_bytes(fnc_time_loop *loop, size_t bytes);

/* Collective, before the solutions are destroyed. Returns `status`, which is how the loop ended.
 * If that is 0 it first saves, where that is cheap beside the work, so that a later run can add
 * steps. Sets the handle to NULL, which it may already be. A rank may come here early with an
 * error, and the next collective call of the others then fails. */
FNC_API int fnc_time_loop_close(fnc_time_loop **loop, int status);

#ifdef __cplusplus
}
#endif

#endif
