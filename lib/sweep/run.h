/* The calling thread during a sweep: it works, delivers outputs and reports progress. */
#ifndef FNC_RUN_H
#define FNC_RUN_H

#include "lib/runtime/progress.h"
#include "lib/sweep/collector.h"

/* One call of fnc_solve_problem, on one rank. */
typedef struct sweep {
    fnc_runtime *runtime;
    fnc_sweep_options options;
    evaluation_problem problem;
    checkpoint store;
    collector outputs;
    progress_meter progress;
} sweep;

/* Collective. Calls func on every input. A streaming sweep hands the outputs to finalize as it
 * goes; otherwise rank 0's collector holds them all at the end. */
int sweep_run(sweep *run, fnc_finalize_fn *finalize);

/* Hands consecutive runs, of `count` outputs in all, to finalize. */
int sweep_deliver(const sweep *run, fnc_finalize_fn *finalize, const output_run *runs,
                  size_t length, int64_t count);

#endif
