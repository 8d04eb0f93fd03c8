/* fnc_solve_problem: initialize, func on every input, finalize. */
#include "lib/base/guard.h"
#include "lib/sweep/device.h"
#include "lib/sweep/inputs.h"
#include "lib/sweep/run.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

GUARDED_1(call_initialize, fnc_inputs *)

static int check_same_problem(const sweep *run) {
    const world *ranks = &run->runtime->world;
    if (ranks->size == 1)
        return FNC_OK;
    TRY(sweep_check_same_options(run));
    TRY(world_check_same(ranks, run->problem.inputs.count, "numbers of inputs"));
    return world_check_same(
        ranks, inputs_fingerprint(&run->problem.inputs),
        "inputs. An input must hold no pointer, and a struct with padding must be "
        "cleared with memset before it is filled");
}

static int open_checkpoint(sweep *run) {
    const fnc_sweep_options *options = &run->options;
    const fnc_inputs *inputs = &run->problem.inputs;
    char pattern[256] = "";
    if (options->checkpoint_folder)
        snprintf(pattern, sizeof pattern,
                 "pattern=sweep\nseed=%" PRIu64 "\nnumber of inputs=%" PRId64
                 "\nfingerprint of the inputs=%" PRIx64 "\n",
                 options->seed, inputs->count, inputs_fingerprint(inputs));
    run->problem.checkpoint = &run->store;
    return checkpoint_open(&run->store, run->runtime, options->checkpoint_folder,
                           options->checkpoint_options, pattern);
}

static int list_inputs(sweep *run, fnc_initialize_fn *initialize) {
    fnc_inputs *inputs = &run->problem.inputs;
    error_clear();
    int result = call_initialize(initialize, run->problem.user, inputs);
    TRY(runtime_end_callback(run->runtime, "initialize", result ? result : inputs->status));
    return check_same_problem(run);
}

static int evaluate_inputs(sweep *run, fnc_func_fn *func, fnc_finalize_fn *finalize) {
    const world *ranks = &run->runtime->world;
    run->problem.func = func;
    TRY(world_agree(ranks, sweep_use_variant(&run->problem, &run->options)));
    TRY(open_checkpoint(run));
    runtime_enter(run->runtime);
    int status = sweep_run(run, finalize);
    if (status == FNC_OK)
        status =
            world_agree(ranks, progress_report(&run->progress, (double)run->problem.inputs.count));
    progress_end(&run->progress);
    runtime_leave(run->runtime);
    return status;
}

static int deliver_outputs(sweep *run, fnc_finalize_fn *finalize) {
    const output_store *all = &run->outputs.held;
    int status = FNC_OK;
    run->runtime->in_pattern = true;
    if (run->runtime->world.rank == 0)
        status = sweep_deliver(run, finalize, all->runs, all->length, run->problem.inputs.count);
    run->runtime->in_pattern = false;
    return world_agree(&run->runtime->world, status);
}

int fnc_solve_problem(fnc_runtime *runtime, fnc_initialize_fn *initialize, fnc_func_fn *func,
                      fnc_finalize_fn *finalize, void *user, const fnc_sweep_options *options) {
    TRY(runtime_check_caller(runtime, __func__));
    sweep run = {.runtime = runtime, .problem.user = user};
    int status = initialize && func
                     ? sweep_read_options(&run, options)
                     : fail(FNC_ERROR_ARGUMENT, "fnc_solve_problem needs initialize and func");
    TRY(runtime_meet(runtime, __func__, status, 0, NULL));
    collector_open(&run.outputs, run.options.streaming);

    status = list_inputs(&run, initialize);
    if (status == FNC_OK)
        status = evaluate_inputs(&run, func, finalize);
    if (status == FNC_OK && !run.options.streaming)
        status = deliver_outputs(&run, finalize);

    collector_close(&run.outputs);
    checkpoint_close(&run.store);
    records_free(&run.problem.inputs.listed);
    free(run.problem.variant);
    return status;
}
