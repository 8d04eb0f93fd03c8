/* Every input is evaluated once, and its output arrives whole and in order. */
#include "tests/parallel.h"

#include <Random123/philox.h>
#include <pthread.h>
#include <stdatomic.h>

enum { SEED = 2024, LONGEST_INPUT = 40 };

typedef struct problem {
    int64_t count;
    size_t output_size; /* 0: as long as the input, which varies */
    bool listed;
    atomic_long calls, strays; /* strays: calls off the calling thread */
    pthread_t calling_thread;
    int64_t next_output, wrong, deliveries;
} problem;

static size_t input_size(int64_t index) {
    return (size_t)(index * 7 % LONGEST_INPUT);
}

static size_t output_size(const problem *sweep, int64_t index) {
    return sweep->output_size ? sweep->output_size : input_size(index);
}

static int initialize(void *user, fnc_inputs *inputs) {
    const problem *sweep = user;
    if (!sweep->listed)
        return fnc_inputs_set_count(inputs, sweep->count);
    for (int64_t index = 0; index < sweep->count; index++) {
        unsigned char input[LONGEST_INPUT];
        memset(input, (int)(index % 251), sizeof input);
        if (fnc_inputs_add(inputs, input, input_size(index)))
            return 1;
    }
    return 0;
}

static bool is_right_input(const problem *sweep, int64_t index, const unsigned char *input,
                           size_t size) {
    if (size != (sweep->listed ? input_size(index) : 0))
        return false;
    return size == 0 ? !input : input[0] == index % 251 && input[size - 1] == index % 251;
}

/* The output repeats the first word of the call's random stream. */
static int func(void *user, fnc_call *call) {
    problem *sweep = user;
    int64_t index = fnc_call_index(call);
    size_t size;
    const unsigned char *input = fnc_call_input(call, &size);
    if (!is_right_input(sweep, index, input, size))
        return fnc_fail("wrong input");
    sweep->calls++;
    sweep->strays += !pthread_equal(pthread_self(), sweep->calling_thread);
    uint64_t word = fnc_random_bits(fnc_call_random(call));
    size = output_size(sweep, index);
    if (size == 0)
        return 0;
    size_t spare = index % 3 == 0 ? 5 : 0;
    unsigned char *output = fnc_call_output(call, size + spare);
    for (size_t i = 0; output && i < size; i++)
        output[i] += (unsigned char)(word >> i % 8 * 8);
    return spare ? fnc_call_set_output(call, output, size) : !output;
}

static int finalize(void *user, const fnc_outputs *outputs) {
    problem *sweep = user;
    int64_t first = fnc_outputs_first(outputs), end = first + fnc_outputs_count(outputs);
    sweep->wrong += first != sweep->next_output || fnc_outputs_get(outputs, end, NULL) ||
                    !pthread_equal(pthread_self(), sweep->calling_thread);
    for (int64_t index = first; index < end; index++) {
        uint64_t word =
            philox4x64_R(10, (philox4x64_ctr_t){{0, index, 0, 0}}, (philox4x64_key_t){{SEED, 1}})
                .v[0];
        size_t size;
        const unsigned char *input = fnc_outputs_input(outputs, index, &size);
        sweep->wrong += !is_right_input(sweep, index, input, size);
        const unsigned char *output = fnc_outputs_get(outputs, index, &size);
        sweep->wrong +=
            size != output_size(sweep, index) || (uintptr_t)output % (size % 16 ? 8 : 16);
        for (size_t i = 0; i < size; i++)
            sweep->wrong += output[i] != (unsigned char)(word >> i % 8 * 8);
    }
    sweep->next_output = end;
    sweep->deliveries++;
    return 0;
}

static bool solves(problem sweep, bool thread_safe, bool streaming) {
    fnc_sweep_options options = {
        .size = sizeof options, .seed = SEED, .thread_safe = thread_safe, .streaming = streaming};
    sweep.calling_thread = pthread_self();
    bool right = fnc_solve_problem(runtime, initialize, func, finalize, &sweep, &options) == FNC_OK;
    if (fnc_rank(runtime) != 0)
        right &= sweep.deliveries == 0;
    else
        right &= sweep.next_output == sweep.count && (streaming || sweep.deliveries == 1);
    return sum_over_ranks(sweep.calls) == sweep.count && right && sweep.wrong == 0 &&
           (thread_safe || sweep.strays == 0);
}

static void check(const char *what, problem sweep) {
    bool right = true;
    for (int mode = 0; mode < 4; mode++)
        right &= solves(sweep, mode & 1, mode & 2);
    ok_everywhere(right, "%s: serial and thread-safe, whole and streamed", what);
}

int main(void) {
    start_testing();
    check("no inputs", (problem){.listed = true});
    check("one input", (problem){.count = 1, .output_size = 16});
    check("fewer inputs than workers", (problem){.count = 3, .listed = true});
    check("inputs and outputs of many sizes", (problem){.count = 50000, .listed = true});
    check("many cheap calls", (problem){.count = 300000, .output_size = 3});
    check("large outputs", (problem){.count = 12, .output_size = 1000001});
    return stop_testing();
}
