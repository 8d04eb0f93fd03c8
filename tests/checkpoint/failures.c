/* The save and load callbacks fail on each rank that calls them, and time runs out. */
#include "tests/parallel.h"

#include <unistd.h>

static const char *failing = ""; /* on this rank */
static char folder[] = "/tmp/funcentric-test-XXXXXX";

static int outcome(const char *callback) {
    return strcmp(failing, callback) == 0 ? fnc_fail("as planned") : 0;
}

static int save(void *user, fnc_slice *slice) {
    (void)user, (void)slice;
    return outcome("save");
}

static int load(void *user, const void *slice, size_t size) {
    (void)user, (void)slice, (void)size;
    return outcome("load");
}

/* Takes one more step, and saves it. */
static int run_failing(const char *callback, int64_t rank) {
    failing = rank == fnc_rank(runtime) ? callback : "";
    fnc_grid grid = {.size = sizeof grid, .points = {64, 64}, .periodic = {1}};
    fnc_checkpoint_options options = {
        .size = sizeof options, .every = 1, .save = save, .load = load};
    fnc_decomposition *decomposition;
    fnc_solution *solution = NULL;
    fnc_time_loop *loop = NULL;
    int status = fnc_decompose_grid(runtime, &grid, NULL, &decomposition);
    status = status ? status : fnc_solution_create(decomposition, 1, &solution);
    if (status == FNC_OK)
        status = fnc_time_loop_open(&solution, 1, folder, NULL, &options, &loop, &(int64_t){0});
    status = fnc_time_loop_close(&loop, status ? status : fnc_time_loop_step(loop));
    fnc_decomposition_destroy(&decomposition);
    return status;
}

static int endless(void *user, fnc_inputs *inputs) {
    (void)user;
    return fnc_inputs_set_count(inputs, INT64_MAX);
}

static int nap(void *user, fnc_call *call) {
    (void)user, (void)call;
    sleep_milliseconds(1);
    return 0;
}

int main(void) {
    start_testing();
    bool is_first = fnc_rank(runtime) == 0, is_last = fnc_rank(runtime) == fnc_ranks(runtime) - 1;
    if ((is_first && !mkdtemp(folder)) || fnc_broadcast(runtime, folder, sizeof folder))
        return 1;
    ok_everywhere(run_failing("", 0) == FNC_OK, "a time loop is saved");
    test_failing("save", 1, run_failing);
    test_failing("load", fnc_ranks(runtime), run_failing);
    ok_everywhere(run_failing("", 0) == FNC_OK, "and still resumes");
    if (is_first && (chdir(folder) || remove("checkpoint") || remove("lock") || rmdir(folder)))
        return 1;

    fnc_stop(&runtime);
    fnc_runtime_options options = {.size = sizeof options, .max_seconds = is_last ? 0.3 : 0};
    if (chdir("/") || fnc_start(&runtime, &options))
        return 1;
    fnc_sweep_options isolated = {.size = sizeof isolated, .isolated = 1};
    ok_everywhere(failed_with(fnc_solve_problem(runtime, endless, nap, NULL, NULL, &isolated),
                              FNC_STOPPED, "stopped after"),
                  "one rank's time limit stops an endless sweep on all");
    return stop_testing();
}
