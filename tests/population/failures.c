/* Every callback fails on each rank in turn, and populations that go wrong are errors. */
#include "tests/parallel.h"
#include "tests/population/lineage.h"

#include <math.h>

enum { STEPS = 12, FOUNDERS = 300, BAD_STEP = 3 };

static const char *failing = ""; /* on this rank */

static int outcome(const char *callback, int result) {
    return strcmp(failing, callback) == 0 ? fnc_fail("as planned") : result;
}

static int initialize(void *user, void *walkers, int64_t block, int64_t blocks,
                      fnc_random *random) {
    (void)user, (void)random;
    return outcome("initialize", family_found(walkers, FOUNDERS, 1, block, blocks));
}

static int do_timestep(void *user, void *walkers, fnc_step *step) {
    return outcome("do_timestep", fnc_do_timestep(user, walkers, step));
}

static int move(void *user, void *walkers, fnc_step *step) {
    return outcome("move", family_move(user, walkers, step));
}

static int sample(void *user, void *walkers, double *sums) {
    return outcome("sample_observables", family_sample(user, walkers, sums));
}

static int finalize_timestep(void *user, void *walkers, const fnc_census *census) {
    (void)user, (void)walkers, (void)census;
    return outcome("finalize_timestep", 0);
}

static int get_marker(void *user, void *walkers, int64_t index, double *marker) {
    return outcome("get_marker", family_get_marker(user, walkers, index, marker));
}

static int len(void *user, void *walkers, int64_t *count) {
    return outcome("len", family_len(user, walkers, count));
}

static int append(void *user, void *walkers, int64_t index, int64_t copies) {
    return outcome("append", family_append(user, walkers, index, copies));
}

static int delete_walker(void *user, void *walkers, int64_t index) {
    return outcome("delete_walker", family_delete(user, walkers, index));
}

static int cut_slice(void *user, void *walkers, int64_t keep, fnc_slice *slice) {
    return outcome("cut_slice", family_cut(user, walkers, keep, slice));
}

static int paste_slice(void *user, void *walkers, const void *slice, size_t size) {
    if (strcmp(failing, "a forgetful paste") == 0)
        return 0;
    return outcome("paste_slice", family_paste(user, walkers, slice, size));
}

static int create(void *user, void **walkers) {
    return outcome("create", 0) || family_create(user, walkers);
}

static int destroy(void *user, void *walkers) {
    return outcome("destroy", family_destroy(user, walkers));
}

static int observe(void *user, fnc_census *census) {
    (void)user, (void)census;
    return outcome("observe", 0);
}

static int progress(void *user, const fnc_progress *so_far) {
    (void)user, (void)so_far;
    return outcome("progress", 0);
}

static int finalize(void *user, const fnc_history *history) {
    (void)user, (void)history;
    return outcome("finalize", 0);
}

static const fnc_walker_methods methods = {
    sizeof methods,    SUMS,        0,      move,   sample,
    finalize_timestep, get_marker,  len,    append, delete_walker,
    cut_slice,         paste_slice, create, destroy};

static int run_failing(const char *callback, int64_t rank) {
    failing = rank == fnc_rank(runtime) ? callback : "";
    fnc_population_options options = {
        .size = sizeof options, .thread_safe = rank % 2, .observe = observe, .progress = progress};
    return fnc_time_integration(runtime, initialize, do_timestep, finalize, &methods, STEPS, NULL,
                                &options);
}

typedef struct script {
    double marker, observable; /* from BAD_STEP on, in the last block or in all */
    bool everywhere;
    int64_t founders;
} script;

static int found(void *user, void *walkers, int64_t block, int64_t blocks, fnc_random *random) {
    (void)block, (void)blocks, (void)random;
    return fnc_walker_array_resize(walkers, ((script *)user)->founders);
}

static int follow_script(void *user, void *walkers, fnc_step *step) {
    const script *plan = user;
    fnc_walker_array *array = walkers;
    if (fnc_step_index(step) < BAD_STEP || (!plan->everywhere && fnc_step_block(step) != 63))
        return 0;
    for (int64_t i = 0; i < array->count; i++)
        array->markers[i] = plan->marker;
    *fnc_step_observables(step) = plan->observable;
    return 0;
}

static void test_script(script plan, int64_t cap, int status, const char *step, const char *text) {
    fnc_walker_methods table = {
        .size = sizeof table, .observables = 1, .walker_size = 8, .move = follow_script};
    fnc_population_options options = {.size = sizeof options, .max_walkers = cap};
    int result = fnc_time_integration(runtime, found, NULL, NULL, &table, 100, &plan, &options);
    ok_everywhere(failed_with(result, status, text) &&
                      strncmp(fnc_error_message(), step, strlen(step)) == 0,
                  "%s%s", step, text);
}

static void test_arguments(void) {
    fnc_walker_methods table = methods;
    table.cut_slice = fnc_rank(runtime) == fnc_ranks(runtime) - 1 ? NULL : cut_slice;
    int status = fnc_time_integration(runtime, initialize, NULL, NULL, &table, 1, NULL, NULL);
    ok_everywhere(failed_with(status, FNC_ERROR_ARGUMENT, "needs cut_slice"), "a missing method");
    status = fnc_time_integration(runtime, initialize, NULL, NULL, &methods, -1, NULL, NULL);
    ok_everywhere(failed_with(status, FNC_ERROR_ARGUMENT, "negative"), "negative steps");
    if (fnc_ranks(runtime) > 1) {
        status = fnc_time_integration(runtime, initialize, NULL, NULL, &methods, fnc_rank(runtime),
                                      NULL, NULL);
        ok_everywhere(failed_with(status, FNC_ERROR_ARGUMENT, "different numbers of steps"),
                      "ranks that disagree");
    }
    setenv("FUNCENTRIC_BALANCE", "perhaps", 1);
    status = fnc_time_integration(runtime, initialize, NULL, NULL, &methods, 1, NULL, NULL);
    ok_everywhere(failed_with(status, FNC_ERROR_ARGUMENT, "measured, off or shuffle"),
                  "an unknown way to balance");
}

int main(void) {
    start_testing();
    setenv("FUNCENTRIC_BALANCE", "shuffle", 1);
    const char *const on_every_rank[] = {
        "create",    "initialize",         "do_timestep", "move",
        "len",       "get_marker",         "append",      "delete_walker",
        "cut_slice", "sample_observables", "paste_slice", "observe",
        "destroy",   "finalize_timestep"};
    for (size_t i = 0; i < sizeof on_every_rank / sizeof *on_every_rank; i++)
        test_failing(on_every_rank[i], fnc_ranks(runtime), run_failing);
    test_failing("progress", 1, run_failing);
    test_failing("finalize", 1, run_failing);
    ok_everywhere(
        failed_with(run_failing("a forgetful paste", 0), FNC_ERROR_CALLBACK, "instead of"),
        "a method that loses walkers is caught");
    ok_everywhere(run_failing("", 0) == FNC_OK, "the runtime still works");

    const int numerical = FNC_ERROR_NUMERICAL;
    test_script((script){0, 0, true, 5}, 0, numerical, "step 3: ", "the population died out");
    test_script((script){2, 0, true, 5}, 1300, numerical, "step 5: ", "past its cap of 1300");
    test_script((script){2, 0, true, 5}, 0, numerical, "step 9: ", "past its cap of 32000");
    test_script((script){INFINITY, 0, false, 5}, 0, numerical, "step 3: ", "past its cap");
    test_script((script){NAN, 0, false, 5}, 0, numerical, "step 3: ", "is NaN (block 63");
    test_script((script){-0.5, 0, false, 5}, 0, numerical, "step 3: ", "is negative");
    test_script((script){1, NAN, false, 5}, 0, numerical, "step 3: ", "observable 0 is NaN");
    test_script((script){1, 0, false, 0}, 0, FNC_ERROR_ARGUMENT, "", "initialize made no walkers");
    test_arguments();
    return stop_testing();
}
