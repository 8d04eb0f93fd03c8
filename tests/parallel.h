/* TAP for C tests that run on several ranks. Rank 0 reports for all. */
#ifndef TESTS_PARALLEL_H
#define TESTS_PARALLEL_H

#include "tests/tap.h"

#include <funcentric.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static fnc_runtime *runtime;

/* Two workers a rank, on any machine, so that thread-safe callbacks really run side by side. */
static inline void start_testing(void) {
    fnc_runtime_options options = {.size = sizeof options, .workers = 2};
    if (fnc_start(&runtime, &options) != FNC_OK) {
        printf("Bail out! %s\n", fnc_error_message());
        exit(1);
    }
}

/* Collective. Passes if it passes on every rank. */
__attribute__((format(printf, 2, 3))) static inline void ok_everywhere(bool passed,
                                                                       const char *format, ...) {
    if (!passed)
        printf("# rank %d; last error: %s\n", (int)fnc_rank(runtime), fnc_error_message());
    passed = fnc_agree(runtime, !passed) == 0;
    if (fnc_rank(runtime) != 0)
        return;
    va_list arguments;
    va_start(arguments, format);
    tap_report(passed, format, arguments);
    va_end(arguments);
}

static inline int stop_testing(void) {
    bool reports = fnc_rank(runtime) == 0;
    if (fnc_stop(&runtime) != FNC_OK)
        return 1;
    return reports ? done_testing() : 0;
}

static inline bool failed_with(int status, int expected, const char *text) {
    return status == expected && strstr(fnc_error_message(), text) != NULL;
}

/* `run_failing` makes the callback fail "as planned" on one rank: each of the first `ranks`. */
static inline void test_failing(const char *callback, int64_t ranks,
                                int (*run_failing)(const char *callback, int64_t rank)) {
    bool heard = true;
    for (int64_t rank = 0; rank < ranks; rank++) {
        char start[64], ending[64];
        snprintf(start, sizeof start, "%s failed", callback);
        snprintf(ending, sizeof ending, " on rank %d: as planned", (int)rank);
        heard &= failed_with(run_failing(callback, rank), FNC_ERROR_CALLBACK, start) &&
                 strstr(fnc_error_message(), ending);
    }
    ok_everywhere(heard, "%s fails on each rank that calls it", callback);
}

/* Collective. A folder for one checkpoint. */
static inline void make_folder(char folder[64]) {
    snprintf(folder, 64, "/tmp/funcentric-test-XXXXXX");
    if (fnc_rank(runtime) == 0 && !mkdtemp(folder))
        abort();
    fnc_broadcast(runtime, folder, 64);
}

static inline void remove_folder(const char *folder) {
    for (int i = 0; fnc_rank(runtime) == 0 && i < 3; i++) {
        char path[128];
        snprintf(path, sizeof path, "%s/%s", folder, (const char *[]){"checkpoint", "lock", ""}[i]);
        remove(path);
    }
}

static inline void sleep_milliseconds(long count) {
    nanosleep(&(struct timespec){count / 1000, count % 1000 * 1000000}, NULL);
}

/* Collective. */
static inline int64_t sum_over_ranks(int64_t value) {
    int64_t sum = -1;
    fnc_all_reduce_integers(runtime, FNC_SUM, &value, 1, 1, &sum);
    return sum;
}

#endif
