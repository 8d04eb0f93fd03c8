/* The calling thread during a sweep: it works, delivers outputs and reports progress. */
#ifndef FNC_RUN_H
#define FNC_RUN_H

#include "lib/runtime/progress.h"
#include "lib/sweep/helpers.h"
#include "lib/sweep/messenger.h"

/* One sweep, on one rank. */
typedef struct sweep {
    fnc_runtime *runtime;
    fnc_sweep_options options;
    evaluation_problem problem;
    checkpoint store;
    collector outputs;
    progress_meter progress;
} sweep;

/* The parts that exist only while calls are being made. */
typedef struct driver {
    sweep *run;
    fnc_finalize_fn *finalize;
    sweep_control control;
    task_queue queue;
    messenger messenger;
    helper_crew helpers;
} driver;

/* Reads the options into a sweep that has its runtime and nothing else yet. */
int sweep_read_options(sweep *run, const fnc_sweep_options *options);

/* Collective. Refuses ranks whose seeds or options differ. */
int sweep_check_same_options(const sweep *run);

/* The rest needs the baton. */

/* Collective. These set a sweep going, and take it down whatever the first gave. */
int driver_open(driver *self, sweep *run, fnc_finalize_fn *finalize);
int driver_close(driver *self, int status);

/* Does all that need not wait, but calls no func. Returns whether it delivered outputs. */
bool driver_attend(driver *self);

/* Whether no call is running here, and none will be. */
bool driver_is_over(driver *self);

/* Goes on until then. */
void driver_work(driver *self);

/* Collective. Calls func on every input. A streaming sweep hands the outputs to finalize as it
 * goes; otherwise rank 0's collector holds them all at the end. */
int sweep_run(sweep *run, fnc_finalize_fn *finalize);

/* Hands consecutive runs, of `count` outputs in all, to finalize. */
int sweep_deliver(const sweep *run, fnc_finalize_fn *finalize, const output_run *runs,
                  size_t length, int64_t count);

#endif
