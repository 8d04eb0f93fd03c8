/* fnc_solve_problem: initialize, func on every input, finalize. */
#include "lib/opencl/variants.h"
#include "lib/sweep/inputs.h"
#include "lib/sweep/sweep.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static int list_inputs(sweep *run, fnc_initialize_fn *initialize) {
    fnc_inputs *inputs = &run->problem.inputs;
    error_clear();
    int result = initialize(run->problem.user, inputs);
    return callback_error(result ? result : inputs->status, "initialize", NULL, 0,
                          run->runtime->world.rank);
}

static int check_same_problem(const sweep *run) {
    const world *ranks = &run->runtime->world;
    const fnc_sweep_options *options = &run->options;
    if (ranks->size == 1)
        return FNC_OK;
    TRY(world_check_same(ranks, options->seed, "seeds"));
    TRY(world_check_same(ranks, 2 * !options->streaming + !options->keep_going, "options"));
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

static int deliver_outputs(sweep *run) {
    int64_t count = run->problem.inputs.count;
    TRY(progress_report(&run->progress, (double)count));
    if (run->runtime->world.rank != 0 || run->options.streaming)
        return FNC_OK;
    return sweep_deliver(run, run->done.runs, run->done.length, count);
}

static int solve(sweep *run, fnc_initialize_fn *initialize) {
    fnc_runtime *runtime = run->runtime;
    TRY(world_agree(&runtime->world, list_inputs(run, initialize)));
    TRY(world_agree(&runtime->world, sweep_use_variant(&run->problem, &run->options)));
    TRY(check_same_problem(run));
    TRY(open_checkpoint(run));

    runtime_enter(runtime);
    int status = sweep_run(run);
    if (status == FNC_OK)
        status = world_agree(&runtime->world, deliver_outputs(run));
    runtime_leave(runtime);
    return status;
}

static int prepare(sweep *run, fnc_initialize_fn *initialize, const fnc_sweep_options *options) {
    if (!initialize || !run->problem.func)
        return fail(FNC_ERROR_ARGUMENT, "fnc_solve_problem needs initialize and func");
    TRY(options_read(&run->options, sizeof run->options, options));
    if (!(run->options.timeout >= 0) || (run->options.timeout > 0 && !run->options.isolated))
        return fail(FNC_ERROR_ARGUMENT, "a timeout must be positive, and needs isolated calls");
    run->problem.seed = run->options.seed;
    run->problem.keep_going = run->options.keep_going;
    run->peers = calloc(run->runtime->world.size, sizeof *run->peers);
    return run->peers ? FNC_OK : out_of_memory();
}

int fnc_solve_problem(fnc_runtime *runtime, fnc_initialize_fn *initialize, fnc_func_fn *func,
                      fnc_finalize_fn *finalize, void *user, const fnc_sweep_options *options) {
    TRY(runtime_check(runtime, __func__));
    sweep run = {.runtime = runtime, .problem = {.func = func, .user = user}, .finalize = finalize};
    int status = world_agree(&runtime->world, prepare(&run, initialize, options));
    if (status == FNC_OK)
        status = solve(&run, initialize);
    output_store_free(&run.done);
    checkpoint_close(&run.store);
    records_free(&run.problem.inputs.listed);
    free(run.problem.variant);
    free(run.peers);
    return status;
}
