/* Saving work as it is done, stopping early, and going on later with any number of ranks.
 *
 * Give a sweep or a population a `checkpoint_folder`, or open an fnc_time_loop on one. If the
 * folder holds earlier work on the same problem, the run goes on from there. Another problem is
 * refused, and so is a folder that a live run is using. */
#ifndef FUNCENTRIC_CHECKPOINT_H
#define FUNCENTRIC_CHECKPOINT_H

#include "runtime.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fnc_slice fnc_slice;

typedef struct fnc_checkpoint_options {
    size_t size;
    /* Seconds between saves. The default is 30, or longer if saving would take over 1 %. A sweep
     * saves each output at once whatever this is. */
    double every;
    /* Lines of `name=value` for all that decides the results and that the library cannot see. */
    const char *problem;
    /* Nonzero: throw away what the folder holds and start again. */
    int64_t restart;
    /* For sweeps: how far each call goes, such as its iterations. With a larger extent than
     * before, finished calls are made again and can go on from their saved state. */
    int64_t extent;

    /* For populations and time loops: what changes outside the walkers or fields. It is saved
     * from rank 0 and loaded on every rank. Give plain bytes, two functions, or both. */
    void *state;
    int64_t state_size;
    int (*save)(void *user, fnc_slice *slice);
    int (*load)(void *user, const void *slice, size_t size);
} fnc_checkpoint_options;

/* Every function here is local. */

/* Asks the running pattern, or the next, to save and return FNC_STOPPED on all ranks, which uses
 * the request up. It is safe in a signal handler and on any thread; one rank is enough. */
FNC_API void fnc_request_stop(void);

/* Makes SIGTERM, SIGINT and SIGUSR1 a request to stop. The first SIGINT says so on standard error,
 * and a second ends the process at once. */
FNC_API void fnc_stop_on_signals(void);

/* Takes back a request on this rank. Returns nonzero if there was one. */
FNC_API int fnc_withdraw_stop(void);

/* A 64-bit hash (XXH3), to stand for input data in `problem`. Pass 0 or an earlier hash. */
FNC_API uint64_t fnc_fingerprint(const void *data, size_t size, uint64_t earlier);

/* Compares two problems, each made of `name=value` lines in any order. Returns nonzero if they
 * differ, and then says how in `text`, which has room for `size` bytes. */
FNC_API int fnc_problem_differences(const char *earlier, const char *now, char *text, size_t size);

/* For `save` and `cut_slice`: appends bytes to the slice. */
FNC_API int fnc_slice_write(fnc_slice *slice, const void *data, size_t size);

#ifdef __cplusplus
}
#endif

#endif
