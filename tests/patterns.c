/* One small problem for each pattern, for tests that start whole processes:
 *     patterns.test sweep|population|schwarz|all|wide LENGTH [FOLDER [STOP_AT]]
 * Prints a digest of the result, and how much of the work this run did. With STOP_AT the last
 * rank asks to stop when it gets that far. The committed checkpoint samples are of these problems.
 */
#include "tests/population/lineage.h"
#include "tests/schwarz/chain.h"

#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

enum { SEED = 11, CALLS = 6, FOUNDERS = 60, BLOCKS = 8 };

typedef struct problem {
    fnc_solution *solution; /* first, for solve_chain */
    fnc_runtime *runtime;
    int64_t length, stop_at;
    const char *folder;
    fnc_checkpoint_options saving;
    uint64_t digest; /* changes at every step of the stepping patterns, so it is saved */
    atomic_long work;
} problem;

static void did_work(problem *run, int64_t position) {
    if (position == run->stop_at && fnc_rank(run->runtime) == fnc_ranks(run->runtime) - 1)
        fnc_request_stop();
    run->work++;
}

static int count_calls(void *user, fnc_inputs *inputs) {
    (void)user;
    return fnc_inputs_set_count(inputs, CALLS);
}

/* A chain of LENGTH links, whose last state is its output. */
static int walk(void *user, fnc_call *call) {
    problem *run = user;
    uint64_t state[2] = {0, fnc_random_bits(fnc_call_random(call))};
    fnc_call_load(call, state, sizeof state);
    while ((int64_t)state[0] < run->length) {
        state[1] = scramble(state[1], state[0], 0);
        usleep(500);
        did_work(run, (int64_t)++state[0]);
        int ending = fnc_call_progress(call, (double)state[0] / (double)run->length);
        if (ending || (int64_t)state[0] == run->length || fnc_call_save_is_due(call))
            if (fnc_call_save(call, state, sizeof state))
                return 1;
        if (ending)
            return ending;
    }
    return fnc_call_set_output(call, &state[1], 1 + fnc_call_index(call));
}

static int digest_outputs(void *user, const fnc_outputs *outputs) {
    problem *run = user;
    for (int64_t i = 0; i < fnc_outputs_count(outputs); i++) {
        size_t size;
        const void *output = fnc_outputs_get(outputs, fnc_outputs_first(outputs) + i, &size);
        run->digest = fnc_fingerprint(output, size, run->digest);
    }
    return 0;
}

static int sweep(problem *run) {
    run->saving.extent = run->length;
    fnc_sweep_options options = {.size = sizeof options,
                                 .seed = SEED,
                                 .thread_safe = 1,
                                 .streaming = 1,
                                 .checkpoint_folder = run->folder,
                                 .checkpoint_options = &run->saving};
    return fnc_solve_problem(run->runtime, count_calls, walk, digest_outputs, run, &options);
}

static int found(void *user, void *walkers, int64_t block, int64_t blocks, fnc_random *random) {
    (void)user, (void)random;
    return family_found(walkers, FOUNDERS, SEED, block, blocks);
}

/* Whole numbers only, so that the samples give the same digest with any maths library. */
static int move(void *user, void *walkers, fnc_step *step) {
    (void)user;
    family *block = walkers;
    block->step = fnc_step_index(step);
    fnc_step_observables(step)[NOISE_SUM] =
        (double)(block->count * fnc_random_below(fnc_step_random(step), 1000));
    return 0;
}

static int observe(void *user, fnc_census *census) {
    problem *run = user;
    run->digest = fnc_fingerprint(census->observables, SUMS * sizeof(double), run->digest);
    run->digest += census->old_size;
    did_work(run, census->step + 1);
    return 0;
}

static int digest_history(void *user, const fnc_history *history) {
    problem *run = user;
    for (int64_t step = 0; step < fnc_history_steps(history); step++)
        run->digest = fnc_fingerprint(fnc_history_observables(history, step), SUMS * sizeof(double),
                                      run->digest + fnc_history_size(history, step));
    return 0;
}

static int population(problem *run) {
    fnc_walker_methods methods = family_methods;
    methods.move = move;
    run->saving.state = &run->digest;
    run->saving.state_size = sizeof run->digest;
    fnc_population_options options = {.size = sizeof options,
                                      .seed = SEED,
                                      .blocks = BLOCKS,
                                      .thread_safe = 1,
                                      .observe = observe,
                                      .checkpoint_folder = run->folder,
                                      .checkpoint_options = &run->saving};
    return fnc_time_integration(run->runtime, found, NULL, digest_history, &methods, run->length,
                                run, &options);
}

static int save_digest(void *user, fnc_slice *slice) {
    return fnc_slice_write(slice, &((problem *)user)->digest, sizeof(uint64_t));
}

static int load_digest(void *user, const void *slice, size_t size) {
    memcpy(&((problem *)user)->digest, slice, sizeof(uint64_t));
    return size != sizeof(uint64_t);
}

static int schwarz(problem *run) {
    fnc_decomposition *decomposition;
    fnc_decomposition_options options = {.size = sizeof options, .thread_safe = 1};
    fnc_time_loop *loop;
    int64_t step;
    run->saving.save = save_digest;
    run->saving.load = load_digest;
    int status = fnc_decompose(run->runtime, PARTS, describe_chain, NULL, &options, &decomposition);
    if (status || (status = fnc_solution_create(decomposition, FIELDS, &run->solution)) ||
        (status =
             fnc_time_loop_open(&run->solution, 1, run->folder, run, &run->saving, &loop, &step)))
        return status;
    while (step < run->length && status == FNC_OK) {
        status = fnc_additive_schwarz_iterations(solve_chain, NULL, NULL, 2, 0, run->solution, NULL,
                                                 run, NULL);
        run->digest =
            fnc_fingerprint(&fnc_solution_report(run->solution)->norm, sizeof(double), run->digest);
        did_work(run, ++step);
        status = status ? status : fnc_time_loop_step(loop);
    }
    return fnc_time_loop_close(&loop, status);
}

static int found_evenly(void *user, void *walkers, int64_t block, int64_t blocks,
                        fnc_random *random) {
    (void)user, (void)block, (void)blocks, (void)random;
    return fnc_walker_array_resize(walkers, 10);
}

static int stay(void *user, void *walkers, fnc_step *step) {
    (void)user, (void)walkers;
    fnc_step_observables(step)[NOISE_SUM] = fnc_random_uniform(fnc_step_random(step));
    return 0;
}

static int smooth(void *user, fnc_subdomain *subdomain) {
    double *u = fnc_subdomain_field(subdomain, ((problem *)user)->solution, 0);
    for (int64_t i = 1; i + 1 < fnc_subdomain_points(subdomain); i++)
        u[i] = 1 + (u[i - 1] + u[i + 1]) / 3;
    return 0;
}

/* The stepping patterns with work for many ranks, and the same traffic at every step. */
static int wide(problem *run) {
    fnc_walker_methods methods = {
        .size = sizeof methods, .observables = SUMS, .walker_size = 1, .move = stay};
    fnc_grid grid = {.size = sizeof grid, .points = {128, 128}, .parts = {8, 8}, .overlap = 2};
    fnc_decomposition *decomposition;
    if (fnc_time_integration(run->runtime, found_evenly, NULL, digest_history, &methods,
                             run->length, run, NULL) ||
        fnc_decompose_grid(run->runtime, &grid, NULL, &decomposition) ||
        fnc_solution_create(decomposition, 1, &run->solution) ||
        fnc_additive_schwarz_iterations(smooth, NULL, NULL, run->length, 0, run->solution, NULL,
                                        run, NULL))
        return 1;
    run->digest =
        fnc_fingerprint(&fnc_solution_report(run->solution)->norm, sizeof(double), run->digest);
    return 0;
}

static int solve(problem *run, const char *name) {
    if (strcmp(name, "all") == 0)
        return sweep(run) || population(run) || schwarz(run);
    return strcmp(name, "sweep") == 0        ? sweep(run)
           : strcmp(name, "population") == 0 ? population(run)
           : strcmp(name, "wide") == 0       ? wide(run)
                                             : schwarz(run);
}

int main(int argc, char **argv) {
    if (argc < 3)
        return 2;
    const char *every = getenv("SAVE_EVERY");
    problem run = {.length = strtoll(argv[2], NULL, 10),
                   .folder = argc > 3 ? argv[3] : NULL,
                   .stop_at = argc > 4 ? strtoll(argv[4], NULL, 10) : -1,
                   .saving = {.size = sizeof run.saving,
                              .every = every ? strtod(every, NULL) : 0,
                              .problem = getenv("PROBLEM"),
                              .restart = getenv("RESTART") != NULL}};
    int status = fnc_start(&run.runtime, NULL);
    if (status == FNC_OK)
        status = solve(&run, argv[1]);
    printf("work=%ld\n", (long)run.work);
    if (fnc_rank(run.runtime) == 0 && status == FNC_OK)
        printf("digest=%016" PRIx64 "\nmigrations=%d\n", run.digest,
               (int)fnc_migrations(run.runtime));
    else if (fnc_rank(run.runtime) == 0)
        printf("status=%d\nerror=%s\n", status, fnc_error_message());
    return fnc_stop(&run.runtime);
}
