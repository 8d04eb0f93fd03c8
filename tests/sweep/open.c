/* Open sweeps: order, streams, failures, checkpoints, and several at once. */
#include "tests/parallel.h"

#include <ftw.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

enum { COUNT = 600, WAVE = 50, BULKY = 77, BULKY_SIZE = 700001, FAILING = 333 };

typedef struct answer {
    uint64_t bits, fingerprint;
    int64_t run;
} answer;

typedef struct plan {
    fnc_sweep_options options;
    int64_t run, count, changed;
    bool fails;
    int64_t collected, wrong, replayed, out_of_order;
    fnc_sweep *sweep;
} plan;

static uint64_t expected_bits[COUNT];

static int func(void *user, fnc_call *call) {
    const plan *own = user;
    size_t size;
    const void *input = fnc_call_input(call, &size);
    if (own->fails && fnc_call_index(call) == FAILING)
        return own->options.keep_going ? raise(SIGKILL) : fnc_fail("as planned");
    if (fnc_call_index(call) % WAVE == 0)
        sleep_milliseconds(10);
    answer made = {fnc_random_bits(fnc_call_random(call)), fnc_fingerprint(input, size, 0),
                   own->run};
    return fnc_call_set_output(call, &made, sizeof made);
}

static size_t input_for(const plan *own, int64_t index, const char **input) {
    static char bytes[BULKY_SIZE + COUNT];
    for (size_t i = bytes[1] ? sizeof bytes : 0; i < sizeof bytes; i++)
        bytes[i] = (char)(i % 251);
    *input = bytes + index + (index == own->changed && index > 0);
    return index == BULKY ? BULKY_SIZE : index % 9;
}

static void check_run(plan *own, const fnc_outputs *run) {
    own->out_of_order += fnc_outputs_first(run) != own->collected;
    for (int64_t i = 0, index = fnc_outputs_first(run); i < fnc_outputs_count(run); i++, index++) {
        const answer *got = fnc_outputs_get(run, index, NULL);
        const char *input;
        size_t size = input_for(own, index, &input);
        own->wrong += got ? got->bits != expected_bits[index] ||
                                got->fingerprint != fnc_fingerprint(input, size, 0)
                          : index != FAILING || fnc_outputs_status(run, index) != FNC_ERROR_CRASHED;
        own->replayed += got && got->run != own->run;
        own->collected++;
    }
}

static int steer(plan *own) {
    for (int64_t index = 0; index < own->count; index++) {
        const char *input;
        size_t size = input_for(own, index, &input);
        FNC_TRY(fnc_sweep_submit(own->sweep, input, size, NULL));
        for (const fnc_outputs *run; (index + 1) % WAVE == 0 && own->collected <= index;
             check_run(own, run))
            FNC_TRY(fnc_sweep_collect(own->sweep, INFINITY, &run));
    }
    return FNC_OK;
}

static int open_sweep(plan *own) {
    own->options.size = sizeof own->options;
    own->options.seed = 5;
    own->count = own->count ? own->count : COUNT;
    return fnc_sweep_open(runtime, func, own, &own->options, &own->sweep);
}

static int solve(plan *own) {
    FNC_TRY(open_sweep(own));
    return fnc_sweep_close(&own->sweep, fnc_rank(runtime) == 0 ? steer(own) : FNC_OK);
}

static bool is_right(const plan *own) {
    return fnc_rank(runtime) > 0 || (own->collected == own->count && own->wrong == 0 &&
                                     (own->options.unordered || own->out_of_order == 0));
}

static int list_all(void *user, fnc_inputs *inputs) {
    (void)user;
    return fnc_inputs_set_count(inputs, COUNT);
}

static int keep_bits(void *user, const fnc_outputs *outputs) {
    (void)user;
    for (int64_t index = 0; index < COUNT; index++)
        expected_bits[index] = ((const answer *)fnc_outputs_get(outputs, index, NULL))->bits;
    return FNC_OK;
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *walk) {
    (void)facts, (void)kind, (void)walk;
    return remove(path);
}

static void test_checkpoint(void) {
    char folder[] = "/tmp/funcentric-test-XXXXXX";
    if (fnc_rank(runtime) == 0 && !mkdtemp(folder))
        exit(1);
    plan first = {.options.checkpoint_folder = folder, .count = 4 * WAVE};
    plan second = {.options = {.checkpoint_folder = folder, .isolated = 1}, .run = 1};
    ok_everywhere(solve(&first) == FNC_OK && solve(&second) == FNC_OK && is_right(&second) &&
                      (fnc_rank(runtime) > 0 || second.replayed == first.count),
                  "a checkpoint replays what is done, and only that");
    plan other = {.options.checkpoint_folder = folder, .changed = 7};
    ok_everywhere(failed_with(solve(&other), FNC_ERROR_CHECKPOINT, "input 7 has changed"),
                  "and refuses another input");
    if (fnc_rank(runtime) == 0)
        nftw(folder, remove_entry, 4, FTW_DEPTH);
}

static void *steer_and_close(void *argument) {
    plan *own = argument;
    own->wrong += fnc_sweep_close(&own->sweep, steer(own)) != FNC_OK;
    return NULL;
}

static void test_together(void) {
    plan one = {.options = {.isolated = 1, .helpers = 5}}, two = {.options.isolated = 1};
    plan beside = {.options.thread_safe = 1};
    pthread_t threads[2];
    bool opened = open_sweep(&one) == FNC_OK && open_sweep(&two) == FNC_OK;
    pthread_create(&threads[0], NULL, steer_and_close, &one);
    pthread_create(&threads[1], NULL, steer_and_close, &two);
    int status = solve(&beside);
    pthread_join(threads[0], NULL);
    pthread_join(threads[1], NULL);
    ok_everywhere(opened && status == FNC_OK && is_right(&one) && is_right(&two) &&
                      is_right(&beside),
                  "isolated sweeps run on threads of their own, beside another");
}

static int tell_place(void *user, fnc_call *call) {
    const int64_t place[] = {*(const int64_t *)user, fnc_call_slot(call)};
    sleep_milliseconds(2);
    return fnc_call_set_output(call, place, sizeof place);
}

/* Counts the calls that ran on `unwanted`, or in a slot that is not their rank's. */
static int count_misplaced(fnc_sweep *sweep, const int64_t *avoided, int64_t count,
                           int64_t unwanted, int64_t *misplaced) {
    for (int i = 0; i < WAVE; i++)
        FNC_TRY(fnc_sweep_submit_avoiding(sweep, NULL, 0, avoided, count, NULL));
    for (int64_t collected = 0; collected < WAVE;) {
        const fnc_outputs *run;
        FNC_TRY(fnc_sweep_collect(sweep, INFINITY, &run));
        for (int64_t i = 0; i < fnc_outputs_count(run); i++, collected++) {
            const int64_t *place = fnc_outputs_get(run, fnc_outputs_first(run) + i, NULL);
            *misplaced += place[0] == unwanted || place[1] / 2 != place[0];
        }
    }
    return FNC_OK;
}

static int place_calls(fnc_sweep *sweep, int64_t *misplaced) {
    int64_t last = fnc_ranks(runtime) - 1;
    *misplaced += fnc_sweep_set_aside(sweep, last + 1) != FNC_ERROR_ARGUMENT;
    for (int64_t rank = 0; rank <= last; rank++)
        FNC_TRY(count_misplaced(sweep, &rank, 1, last ? rank : -1, misplaced));
    for (int64_t rank = 0; rank < last; rank++) {
        FNC_TRY(fnc_sweep_set_aside(sweep, rank));
        FNC_TRY(count_misplaced(sweep, &last, rank % 2, rank, misplaced));
    }
    *misplaced += fnc_sweep_set_aside(sweep, last) != FNC_ERROR_ARGUMENT;
    return FNC_OK;
}

static void test_placing(void) {
    fnc_sweep_options options = {
        .size = sizeof options, .isolated = 1, .helpers = 2, .cores_per_call = 1};
    int64_t rank = fnc_rank(runtime), misplaced = 0;
    fnc_sweep *sweep;
    int status = fnc_sweep_open(runtime, tell_place, &rank, &options, &sweep);
    if (status == FNC_OK && rank == 0)
        status = place_calls(sweep, &misplaced);
    ok_everywhere(fnc_sweep_close(&sweep, status) == FNC_OK && misplaced == 0,
                  "calls keep off ranks that are avoided or set aside, and know their slots");
}

int main(void) {
    start_testing();
    fnc_solve_problem(runtime, list_all, func, keep_bits, &(plan){0},
                      &(fnc_sweep_options){.size = sizeof(fnc_sweep_options), .seed = 5});
    const fnc_sweep_options styles[] = {
        {0}, {.thread_safe = 1}, {.isolated = 1}, {.isolated = 1, .unordered = 1}};
    for (int i = 0; i < 4; i++) {
        plan own = {.options = styles[i]};
        ok_everywhere(solve(&own) == FNC_OK && is_right(&own) &&
                          (!own.options.unordered || fnc_rank(runtime) > 0 || own.out_of_order > 0),
                      "style %d gives each input its own output and fnc_solve_problem's stream", i);
    }
    plan failing = {.fails = true};
    ok_everywhere(failed_with(solve(&failing), FNC_ERROR_CALLBACK, "func failed for input 333"),
                  "a failure reaches all ranks");
    plan crashing = {.options = {.isolated = 1, .keep_going = 1}, .fails = true};
    ok_everywhere(solve(&crashing) == FNC_OK && is_right(&crashing), "or takes its call's place");
    plan stopped = {0};
    if (fnc_rank(runtime) == fnc_ranks(runtime) - 1)
        fnc_request_stop();
    ok_everywhere(solve(&stopped) == FNC_STOPPED, "a request to stop ends it");
    test_checkpoint();
    test_placing();
    if (fnc_ranks(runtime) == 1)
        test_together();
    return stop_testing();
}
