/* A failure anywhere is the same error everywhere, and the runtime carries on. */
#include "tests/parallel.h"

/* So many that a sweep which did not stop would never end. */
static const int64_t endless = 1000000000000;

typedef struct problem {
    const char *failing; /* the callback that fails on this rank, or "" */
    int64_t count;
    int64_t wrong;
} problem;

static int outcome(void *user, const char *callback) {
    return strcmp(((problem *)user)->failing, callback) == 0 ? fnc_fail("as planned") : 0;
}

static int initialize(void *user, fnc_inputs *inputs) {
    fnc_inputs_set_count(inputs, ((problem *)user)->count);
    return outcome(user, "initialize");
}

static int func(void *user, fnc_call *call) {
    (void)call;
    sleep_milliseconds(1);
    return outcome(user, "func");
}

static int finalize(void *user, const fnc_outputs *outputs) {
    (void)outputs;
    return outcome(user, "finalize");
}

static int progress(void *user, const fnc_progress *so_far) {
    (void)so_far;
    return outcome(user, "progress");
}

static bool all_hear(const char *callback, int64_t rank, int64_t count, fnc_sweep_options options) {
    problem sweep = {.failing = rank == fnc_rank(runtime) ? callback : "", .count = count};
    options.size = sizeof options;
    options.progress = progress;
    options.progress_user = &sweep;
    char ending[64];
    snprintf(ending, sizeof ending, " on rank %d: as planned", (int)rank);
    int status = fnc_solve_problem(runtime, initialize, func, finalize, &sweep, &options);
    return failed_with(status, FNC_ERROR_CALLBACK, ending) &&
           strncmp(fnc_error_message(), callback, strlen(callback)) == 0;
}

static void test_each_callback(void) {
    const fnc_sweep_options plain = {0}, streaming = {.thread_safe = 1, .streaming = 1};
    bool initialize_heard = true, func_heard = true;
    for (int64_t rank = 0; rank < fnc_ranks(runtime); rank++) {
        initialize_heard &= all_hear("initialize", rank, endless, plain);
        func_heard &= all_hear("func", rank, endless, rank % 2 ? plain : streaming);
    }
    ok_everywhere(initialize_heard, "initialize fails on each rank in turn");
    ok_everywhere(func_heard, "func fails on each rank in turn");
    ok_everywhere(all_hear("finalize", 0, 10, plain), "finalize fails");
    ok_everywhere(all_hear("finalize", 0, endless, streaming), "a streaming finalize fails");
    ok_everywhere(all_hear("progress", 0, endless, plain), "the progress callback fails");
}

static int fail_some(void *user, fnc_call *call) {
    (void)user;
    int64_t index = fnc_call_index(call);
    fnc_call_set_output(call, &index, sizeof index);
    if (index % 100 == 37)
        return fnc_fail("no luck with %d", (int)index);
    return index % 100 == 38 ? -5 : 0;
}

static int check_failures(void *user, const fnc_outputs *outputs) {
    problem *sweep = user;
    sweep->wrong = sweep->count - fnc_outputs_count(outputs);
    for (int64_t index = 0; index < sweep->count; index++) {
        char reason[32] = "";
        if (index % 100 == 37)
            snprintf(reason, sizeof reason, "no luck with %d", (int)index);
        int status = index % 100 == 37 ? FNC_ERROR_CALLBACK : index % 100 == 38 ? -5 : 0;
        const int64_t *output = fnc_outputs_get(outputs, index, NULL);
        sweep->wrong += fnc_outputs_status(outputs, index) != status ||
                        strcmp(fnc_outputs_message(outputs, index), reason) != 0 ||
                        (status ? output != NULL : !output || *output != index);
    }
    return 0;
}

static void test_failed_items(void) {
    problem sweep = {.failing = "", .count = 38};
    int status = fnc_solve_problem(runtime, initialize, fail_some, NULL, &sweep, NULL);
    ok_everywhere(failed_with(status, FNC_ERROR_CALLBACK, "func failed for input 37 on rank"),
                  "the error names the input");

    sweep = (problem){.failing = "", .count = 200000, .wrong = fnc_rank(runtime) == 0};
    fnc_sweep_options options = {.size = sizeof options, .keep_going = 1, .thread_safe = 1};
    status = fnc_solve_problem(runtime, initialize, fail_some, check_failures, &sweep, &options);
    ok_everywhere(status == FNC_OK && sweep.wrong == 0, "keep_going reports each failure");
}

/* Input 0 would never end by itself. */
static int wait_for_the_end(void *user, fnc_call *call) {
    (void)user;
    if (fnc_call_index(call) > 0)
        return fnc_fail("the real cause");
    while (fnc_call_progress(call, 0) == 0)
        sleep_milliseconds(1);
    return 1;
}

static int ask_too_much(void *user, fnc_call *call) {
    (void)user;
    fnc_call_output(call, SIZE_MAX);
    return 0;
}

static int start_a_sweep(void *user, fnc_call *call) {
    (void)call;
    return fnc_solve_problem(runtime, initialize, func, NULL, user, NULL);
}

static int list_the_rank(void *user, fnc_inputs *inputs) {
    (void)user;
    int64_t rank = fnc_rank(runtime);
    return fnc_inputs_add(inputs, &rank, sizeof rank);
}

static int list_and_count(void *user, fnc_inputs *inputs) {
    list_the_rank(user, inputs);
    fnc_inputs_set_count(inputs, 5);
    return 0;
}

static void test_misuse(void) {
    problem sweep = {.failing = "", .count = 2};
    fnc_sweep_options options = {.size = sizeof options, .thread_safe = 1};
    int status = fnc_solve_problem(runtime, initialize, wait_for_the_end, NULL, &sweep, &options);
    ok_everywhere(failed_with(status, FNC_ERROR_CALLBACK, "the real cause"),
                  "a long call learns that the sweep is ending, and does not hide the cause");
    status = fnc_solve_problem(runtime, initialize, ask_too_much, NULL, &sweep, NULL);
    ok_everywhere(failed_with(status, FNC_ERROR_MEMORY, "output of input"),
                  "an output too large for memory is an error, even if func ignores it");
    status = fnc_solve_problem(runtime, initialize, start_a_sweep, NULL, &sweep, NULL);
    ok_everywhere(failed_with(status, FNC_ERROR_CALLBACK, "is collective"),
                  "a sweep inside func is refused");
    status = fnc_solve_problem(runtime, list_and_count, func, NULL, &sweep, NULL);
    ok_everywhere(failed_with(status, FNC_ERROR_CALLBACK, "not both"),
                  "inputs together with a count are refused");
    bool is_last = fnc_rank(runtime) == fnc_ranks(runtime) - 1;
    status = fnc_solve_problem(runtime, initialize, is_last ? NULL : func, NULL, &sweep, NULL);
    ok_everywhere(failed_with(status, FNC_ERROR_ARGUMENT, "needs initialize and func"),
                  "a missing func on one rank is refused on all");
    if (fnc_ranks(runtime) == 1)
        return;
    status = fnc_solve_problem(runtime, list_the_rank, func, NULL, &sweep, NULL);
    ok_everywhere(failed_with(status, FNC_ERROR_ARGUMENT, "ranks 0 and 1 have different inputs"),
                  "ranks with different inputs are refused");
    options.seed = is_last;
    status = fnc_solve_problem(runtime, initialize, func, NULL, &sweep, &options);
    ok_everywhere(failed_with(status, FNC_ERROR_ARGUMENT, "different seeds"),
                  "ranks with different seeds are refused");
}

int main(void) {
    start_testing();
    test_each_callback();
    test_misuse();
    test_failed_items();
    return stop_testing();
}
