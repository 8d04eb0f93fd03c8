/* Work goes where it can be done, and progress and memory are kept in hand. */
#include "tests/parallel.h"

#include <stdatomic.h>

typedef struct problem {
    int64_t count;
    atomic_long calls;
    int64_t costly_from;
    int64_t delivered, furthest_ahead;
    int64_t reports, partial_reports;
    double last_done;
    bool progress_is_sane;
} problem;

static int initialize(void *user, fnc_inputs *inputs) {
    return fnc_inputs_set_count(inputs, ((problem *)user)->count);
}

static int cheap_then_costly(void *user, fnc_call *call) {
    problem *sweep = user;
    if (fnc_call_index(call) >= sweep->costly_from) {
        sleep_milliseconds(10);
        sweep->calls++;
    }
    return 0;
}

static void test_sudden_cost(void) {
    /* The costly inputs would all fit in one task sized for the cheap ones. */
    int64_t costly = 30 * fnc_ranks(runtime);
    problem sweep = {.count = 1000000 + costly, .costly_from = 1000000};
    int status = fnc_solve_problem(runtime, initialize, cheap_then_costly, NULL, &sweep, NULL);
    ok_everywhere(sum_over_ranks(sweep.calls) == costly && status == FNC_OK && sweep.calls > 0,
                  "costly inputs after cheap ones reach every rank, rank 0 too");
}

static int note_progress(void *user, const fnc_progress *progress) {
    problem *sweep = user;
    sweep->progress_is_sane &= progress->done >= sweep->last_done &&
                               progress->total == (double)sweep->count && progress->seconds >= 0;
    sweep->last_done = progress->done;
    sweep->reports++;
    sweep->partial_reports += progress->done != (double)(int64_t)progress->done;
    return 0;
}

/* Input 0 falls to rank 0, and lasts until the progress shows that all the others are done. */
static int outlast_the_others(void *user, fnc_call *call) {
    problem *sweep = user;
    sweep->calls++;
    bool alone = fnc_ranks(runtime) == 1;
    while (fnc_call_index(call) == 0 && sweep->last_done < (alone ? 0.5 : sweep->count - 0.5)) {
        sleep_milliseconds(1);
        if (fnc_call_progress(call, 0.5))
            return 1;
    }
    return 0;
}

static void test_long_call(void) {
    problem sweep = {.count = 1000, .progress_is_sane = true};
    fnc_sweep_options options = {
        .size = sizeof options, .progress = note_progress, .progress_user = &sweep};
    int status = fnc_solve_problem(runtime, initialize, outlast_the_others, NULL, &sweep, &options);
    bool is_first = fnc_rank(runtime) == 0;
    ok_everywhere(status == FNC_OK && (!is_first || fnc_ranks(runtime) == 1 || sweep.calls == 1),
                  "the other ranks get all the work while rank 0 is in one long call");
    ok_everywhere(is_first ? sweep.progress_is_sane && sweep.partial_reports > 0 &&
                                 sweep.last_done == (double)sweep.count
                           : sweep.reports == 0,
                  "progress rises to the total on rank 0, and counts parts of calls");
}

enum { BULKY = 1024 };

static int bulky_output(void *user, fnc_call *call) {
    problem *sweep = user;
    sweep->calls++;
    return !fnc_call_output(call, BULKY);
}

static int stall_once(void *user, const fnc_outputs *outputs) {
    problem *sweep = user;
    if (sweep->delivered == 0)
        sleep_milliseconds(200);
    if (sweep->calls - sweep->delivered > sweep->furthest_ahead)
        sweep->furthest_ahead = sweep->calls - sweep->delivered;
    sweep->delivered += fnc_outputs_count(outputs);
    return 0;
}

static void test_window(void) {
    problem sweep = {.count = 50000};
    fnc_sweep_options options = {.size = sizeof options, .thread_safe = 1, .streaming = 1};
    int status = fnc_solve_problem(runtime, initialize, bulky_output, stall_once, &sweep, &options);
    ok_everywhere(status == FNC_OK && sweep.furthest_ahead * BULKY <= fnc_total_workers(runtime)
                                                                          << 20,
                  "streaming runs at most a megabyte a worker ahead of a slow finalize");
}

int main(void) {
    start_testing();
    test_sudden_cost();
    test_long_call();
    test_window();
    return stop_testing();
}
