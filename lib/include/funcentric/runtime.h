/* Starting and stopping, and what the run has to work with. */
#ifndef FUNCENTRIC_RUNTIME_H
#define FUNCENTRIC_RUNTIME_H

#include "launch.h"
#include "status.h"

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fnc_runtime fnc_runtime;

typedef struct fnc_runtime_options {
    size_t size;
    /* CPU workers on this rank; default STARPU_NCPU, or its share of the cores. Threads stop at
     * StarPU's cap, but the helpers of isolated calls do not. */
    int64_t workers;
    double max_seconds; /* from fnc_start; after that every pattern stops as if on request */
    int64_t cpu_only;   /* nonzero: use no devices */
    /* An fnc_launch_mode. If ranks are needed, fnc_start then runs the whole program again as those
     * ranks, waits, and exits with their status. So call it before the program does anything. */
    int64_t launch;
} fnc_runtime_options;

/* How far a pattern has come, in its own unit of work. */
typedef struct fnc_progress {
    double done; /* fractional where a long call reports its own progress */
    double total;
    double seconds; /* since the work began */
    double resumed; /* the part of `done` that came from a checkpoint */
} fnc_progress;

/* Runs on rank 0's calling thread, at most ten times a second and once more at the end. */
typedef int fnc_progress_fn(void *user, const fnc_progress *progress);

/* Collective. Starts StarPU, and MPI too under a launcher unless the program already has. A
 * process has one runtime at a time and may start another after fnc_stop. */
FNC_API int fnc_start(fnc_runtime **runtime, const fnc_runtime_options *options);

/* Collective. Stops the runtime and sets *runtime to NULL, which it may already be. MPI that
 * fnc_start began is finalised when the process exits. It fails, though it still stops, if
 * the ranks have made different collective calls. */
FNC_API int fnc_stop(fnc_runtime **runtime);

/* Collective. The tasks that all ranks have run since fnc_start. Either pointer may be NULL. */
FNC_API int fnc_count_tasks(fnc_runtime *runtime, int64_t *on_cpus, int64_t *on_devices);

/* The rest is local. Strings belong to the library and last until fnc_stop. */

/* Makes this the thread from which collective calls are made. None may be under way. */
FNC_API int fnc_adopt_thread(fnc_runtime *runtime);

FNC_API const char *fnc_version(void);

/* A ready fnc_progress_fn, which writes to standard error: a bar with the time left on a terminal,
 * or an occasional line in a log. `label` is NULL or a string that names the work. */
FNC_API int fnc_show_progress(void *label, const fnc_progress *progress);

/* Takes the bar off the screen, so that other text can follow. A pattern does that as it ends. */
FNC_API void fnc_clear_progress(void);

/* Seconds on a clock that never goes back. */
FNC_API double fnc_seconds(void);

FNC_API int64_t fnc_rank(const fnc_runtime *runtime);
FNC_API int64_t fnc_ranks(const fnc_runtime *runtime);

/* CPU workers on all ranks together. */
FNC_API int64_t fnc_total_workers(const fnc_runtime *runtime);

/* The helper processes that an isolated sweep may have, on all ranks together. */
FNC_API int64_t fnc_total_helpers(const fnc_runtime *runtime);

/* The cores that the job owns, and those that the latest pattern has work for. */
FNC_API int64_t fnc_total_cores(const fnc_runtime *runtime);
FNC_API int64_t fnc_used_cores(const fnc_runtime *runtime);

/* NULL, or something about this run that is allowed but may go wrong. */
FNC_API const char *fnc_warning(const fnc_runtime *runtime);

/* Facts about any rank. One that does not exist gives 0 or NULL. */
FNC_API int64_t fnc_rank_workers(const fnc_runtime *runtime, int64_t rank);
FNC_API const char *fnc_rank_host(const fnc_runtime *runtime, int64_t rank);
/* The processors its workers run on, as the operating system numbers them: "0-3,8". */
FNC_API const char *fnc_rank_cores(const fnc_runtime *runtime, int64_t rank);
/* The names of the accelerators that are its share, separated by "; ", or "". */
FNC_API const char *fnc_rank_devices(const fnc_runtime *runtime, int64_t rank);

/* How many times, since fnc_start, a block of work has moved from one rank to another. */
FNC_API int64_t fnc_migrations(const fnc_runtime *runtime);

/* The StarPU scheduling policy in use. */
FNC_API const char *fnc_scheduler(const fnc_runtime *runtime);

/* The policies that STARPU_SCHED may name, from index 0 until NULL. */
FNC_API const char *fnc_scheduler_choice(int64_t index);

/* NULL unless another launch would give the latest pattern more of the job's cores, and the number
 * of workers was not chosen by hand. Otherwise a sentence that counts the idle cores and ends with
 * the mpirun options that would use them, ready for the program's name to follow. Before any
 * pattern it is the advice for thread-safe callbacks. */
FNC_API const char *fnc_launch_advice(const fnc_runtime *runtime);

#ifdef __cplusplus
}
#endif

#endif
