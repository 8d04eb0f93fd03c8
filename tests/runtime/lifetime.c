/* Starting, stopping and agreeing, in a program that knows nothing of MPI. */
#include "tests/parallel.h"

#include <sched.h>
#include <signal.h>
#include <sys/prctl.h>

static void test_refusals(void) {
    fnc_runtime *second = NULL;
    ok_everywhere(failed_with(fnc_start(&second, NULL), FNC_ERROR_ARGUMENT, "already running"),
                  "a second runtime is refused");
    ok_everywhere(failed_with(fnc_agree(NULL, 0), FNC_ERROR_ARGUMENT, "needs a runtime"),
                  "a missing runtime is refused");
}

static void test_collectives(void) {
    int64_t rank = fnc_rank(runtime), last = fnc_ranks(runtime) - 1;
    char expected[32];
    snprintf(expected, sizeof expected, "trouble on %d", (int)(last / 2));
    int status = fnc_agree(runtime, rank >= last / 2 ? fnc_fail("trouble on %d", (int)rank) : 0);
    ok_everywhere(failed_with(status, FNC_ERROR_CALLBACK, expected),
                  "all ranks get the error of the lowest one that failed");

    int64_t value = 42 + rank;
    ok_everywhere(fnc_broadcast(runtime, &value, sizeof value) == 0 && value == 42, "broadcast");
    ok_everywhere(fnc_total_workers(runtime) == 2 * (last + 1) &&
                      fnc_rank_workers(runtime, last) == 2 && *fnc_rank_host(runtime, last) &&
                      !fnc_rank_host(runtime, last + 1),
                  "every rank knows the others");
}

/* What fnc_start says to options that only the last rank gives. */
static int start_with(const void *options, bool is_last) {
    int status = fnc_start(&runtime, is_last ? options : NULL);
    fnc_stop(&runtime);
    return status;
}

static void test_options(void) {
    bool is_last = fnc_rank(runtime) == fnc_ranks(runtime) - 1;
    fnc_stop(&runtime);
    struct {
        fnc_runtime_options known;
        int64_t later[8];
    } newer = {.known.size = sizeof newer};
    bool newer_unused = start_with(&newer, is_last) == FNC_OK;
    newer.later[7] = 1;
    bool newer_used = failed_with(start_with(&newer, is_last), FNC_ERROR_ARGUMENT, "lacks");
    bool older = start_with(&(fnc_runtime_options){.size = offsetof(fnc_runtime_options, cpu_only)},
                            is_last) == FNC_OK;
    fnc_runtime_options options = {.workers = 1};
    bool unsized = failed_with(start_with(&options, is_last), FNC_ERROR_ARGUMENT, ".size");
    options = (fnc_runtime_options){.size = sizeof options, .workers = 100000};
    bool many = failed_with(start_with(&options, is_last), FNC_ERROR_ARGUMENT, "mpirun");
    start_testing();
    ok_everywhere(older && newer_unused, "options of older and newer versions are read");
    ok_everywhere(newer_used, "an option that this version lacks is refused on all ranks");
    ok_everywhere(unsized, "options with no size are refused");
    ok_everywhere(many, "too many workers are refused with the remedy");
}

int main(void) {
    cpu_set_t before, after;
    sched_getaffinity(0, sizeof before, &before);
    signal(SIGINT, SIG_DFL);
    char name[16] = "simulation";
    prctl(PR_SET_NAME, name);
    start_testing();

    struct sigaction interrupt;
    sigaction(SIGINT, NULL, &interrupt);
    sched_getaffinity(0, sizeof after, &after);
    ok_everywhere(interrupt.sa_handler == SIG_DFL, "no signal handler is installed");
    ok_everywhere(CPU_EQUAL(&before, &after), "the program keeps its own binding");
    prctl(PR_GET_NAME, name);
    ok_everywhere(strcmp(name, "simulation") == 0, "the program keeps its own name");
    ok_everywhere(!getenv("STARPU_MPI_NOBIND") && !getenv("STARPU_RESERVE_NCPU"),
                  "the program keeps its own environment");

    test_refusals();
    test_collectives();
    test_options();
    return stop_testing();
}
