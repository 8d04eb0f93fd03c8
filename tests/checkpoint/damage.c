/* Checkpoints cut at every byte, or with bytes flipped or zeroed, never give a wrong result. */
#include "tests/tap.h"

#include <funcentric.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CALLS = 12, FAILING = 5, STEPS = 4, MOST_BYTES = 4096 };

typedef struct problem {
    int calls, wrong, failures;
    bool mended;
} problem;

static fnc_runtime *runtime;
static char folder[64], file[96];

static int count_calls(void *user, fnc_inputs *inputs) {
    (void)user;
    return fnc_inputs_set_count(inputs, CALLS);
}

static int square(void *user, fnc_call *call) {
    problem *run = user;
    int64_t index = fnc_call_index(call), output = index * index;
    run->calls++;
    if (index == FAILING && !run->mended)
        return fnc_fail("as planned");
    return fnc_call_set_output(call, &output, sizeof output);
}

static int check_squares(void *user, const fnc_outputs *outputs) {
    problem *run = user;
    for (int64_t index = 0; index < CALLS; index++) {
        const int64_t *output = fnc_outputs_get(outputs, index, NULL);
        run->failures += !output;
        run->wrong += output ? *output != index * index
                             : strcmp(fnc_outputs_message(outputs, index), "as planned") != 0;
    }
    return 0;
}

static int sweep(problem *run) {
    fnc_sweep_options options = {.size = sizeof options,
                                 .keep_going = 1,
                                 .checkpoint_folder = folder,
                                 .retry_failed = run->mended};
    return fnc_solve_problem(runtime, count_calls, square, check_squares, run, &options);
}

static int found(void *user, void *walkers, int64_t block, int64_t blocks, fnc_random *random) {
    (void)user, (void)block, (void)blocks, (void)random;
    return fnc_walker_array_resize(walkers, 1);
}

/* The one walker of each block counts its steps. */
static int age(void *user, void *walkers, fnc_step *step) {
    int64_t *steps = ((fnc_walker_array *)walkers)->walkers;
    ((problem *)user)->calls++;
    *fnc_step_observables(step) = (double)++*steps;
    if (*steps == STEPS / 2)
        fnc_request_stop();
    return 0;
}

static int check_ages(void *user, const fnc_history *history) {
    for (int step = 0; step < STEPS; step++)
        ((problem *)user)->wrong += *fnc_history_observables(history, step) != 2 * (step + 1);
    return 0;
}

static int population(problem *run) {
    fnc_walker_methods methods = {
        .size = sizeof methods, .observables = 1, .walker_size = sizeof(int64_t), .move = age};
    fnc_population_options options = {
        .size = sizeof options, .blocks = 2, .checkpoint_folder = folder};
    return fnc_time_integration(runtime, found, NULL, check_ages, &methods, STEPS, run, &options);
}

static size_t read_file(unsigned char *bytes) {
    FILE *stream = fopen(file, "rb");
    size_t size = stream ? fread(bytes, 1, MOST_BYTES, stream) : 0;
    return stream && fclose(stream) == 0 ? size : 0;
}

static bool write_file(const unsigned char *bytes, size_t size) {
    FILE *stream = fopen(file, "wb");
    size_t written = stream ? fwrite(bytes, 1, size, stream) : 0;
    return stream && fclose(stream) == 0 && written == size;
}

typedef struct tally {
    int resumed, refused, wrong, most_calls;
} tally;

static tally damage_everywhere(int (*resume)(problem *), const char *kind) {
    unsigned char good[MOST_BYTES], bad[MOST_BYTES];
    size_t size = read_file(good);
    tally seen = {0};
    for (size_t place = 0; place < size; place++) {
        memcpy(bad, good, size);
        if (strcmp(kind, "flipped") == 0)
            bad[place] ^= 1 << place % 8;
        if (strcmp(kind, "zeroed") == 0)
            memset(bad + place, 0, place + 24 < size ? 24 : size - place);
        problem run = {0};
        int status = write_file(bad, strcmp(kind, "cut") == 0 ? place : size) ? resume(&run) : -1;
        bool refused = status == FNC_ERROR_CHECKPOINT && strstr(fnc_error_message(), "damaged");
        seen.resumed += status == FNC_OK;
        seen.refused += refused;
        seen.wrong += run.wrong || (status != FNC_OK && !refused);
        seen.most_calls = run.calls > seen.most_calls ? run.calls : seen.most_calls;
        /* What was added after the damage must be found again. */
        run = (problem){0};
        seen.wrong +=
            resume == sweep && status == FNC_OK && (sweep(&run) || run.calls || run.wrong);
    }
    seen.wrong += !write_file(good, size);
    return seen;
}

int main(void) {
    /* Thousands of syncs are quick only in memory. */
    snprintf(folder, sizeof folder, "%s/funcentric-test-XXXXXX",
             access("/dev/shm", W_OK) == 0 ? "/dev/shm" : "/tmp");
    if (!mkdtemp(folder) || fnc_start(&runtime, NULL))
        return 1;
    snprintf(file, sizeof file, "%s/checkpoint", folder);
    const char *const kinds[] = {"cut", "flipped", "zeroed"};

    problem run = {0};
    ok(sweep(&run) == FNC_OK && run.calls == CALLS && run.failures == 1, "a sweep is journaled");
    for (int i = 0; i < 3; i++) {
        tally seen = damage_everywhere(sweep, kinds[i]);
        ok(!seen.wrong && seen.resumed > seen.refused && seen.refused > 0,
           "a journal %s at each byte: %d resumed, %d refused", kinds[i], seen.resumed,
           seen.refused);
        if (i == 1)
            ok(seen.most_calls < CALLS, "the records after a damaged one are kept");
    }
    run = (problem){.mended = true};
    ok(sweep(&run) == FNC_OK && run.calls == 1 && !run.failures && !run.wrong,
       "retry_failed makes only the failed call again");
    run = (problem){0};
    ok(sweep(&run) == FNC_OK && !run.calls && !run.failures && !run.wrong,
       "and its new output replaces the failure");

    remove(file);
    ok(population(&run) == FNC_STOPPED && !fnc_withdraw_stop(), "a stop uses its request up");
    for (int i = 0; i < 3; i++) {
        tally seen = damage_everywhere(population, kinds[i]);
        ok(!seen.wrong && seen.refused > 0, "a snapshot %s at each byte: %d resumed, %d refused",
           kinds[i], seen.resumed, seen.refused);
    }

    remove(file);
    snprintf(file, sizeof file, "%s/lock", folder);
    return remove(file) || rmdir(folder) || fnc_stop(&runtime) || done_testing();
}
