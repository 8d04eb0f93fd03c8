/* Calls in helper processes: whatever one does, the others' outputs arrive. */
#include "tests/parallel.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CRASHES = 1000, EXITS = 1001, FAILS = 1002, ABORTS = 7000, LOOPS = 9000, BULKY = 9500 };
enum { BULKY_SIZE = 3000001 };

typedef struct problem {
    int64_t count;
    bool misbehaves;
    pid_t program;
    _Atomic int64_t *calls; /* shared with the helpers */
    int64_t wrong, helpers;
} problem;

typedef struct sighting {
    int64_t index, process, earlier_calls;
} sighting;

/* Stands for a COMMON block. */
static int64_t calls_in_this_process;

static int initialize(void *user, fnc_inputs *inputs) {
    return fnc_inputs_set_count(inputs, ((problem *)user)->count);
}

static int misbehave(int64_t index) {
    if (index == CRASHES)
        raise(SIGSEGV);
    if (index == EXITS)
        exit(0);
    if (index == ABORTS)
        abort();
    if (index == LOOPS)
        for (;;)
            pause();
    return index == FAILS ? fnc_fail("as planned") : 0;
}

static int func(void *user, fnc_call *call) {
    const problem *sweep = user;
    int64_t index = fnc_call_index(call);
    ++*sweep->calls;
    sighting *seen = fnc_call_output(call, index == BULKY ? BULKY_SIZE : sizeof *seen);
    *seen = (sighting){index, getpid() == sweep->program ? 0 : getpid(), calls_in_this_process++};
    return sweep->misbehaves ? misbehave(index) : 0;
}

static bool failed_as_expected(const fnc_outputs *outputs, int64_t index) {
    const char *message = fnc_outputs_message(outputs, index);
    switch (fnc_outputs_status(outputs, index)) {
    case FNC_ERROR_CRASHED:
        return strstr(message, index == CRASHES  ? "signal 11"
                               : index == ABORTS ? "signal 6"
                               : index == EXITS  ? "exit status 0"
                                                 : "no such crash");
    case FNC_ERROR_TIMEOUT:
        return index == LOOPS;
    default:
        return index == FAILS && strcmp(message, "as planned") == 0;
    }
}

static int finalize(void *user, const fnc_outputs *outputs) {
    problem *sweep = user;
    int64_t failures = 0;
    for (int64_t index = 0; index < sweep->count; index++) {
        size_t size;
        const sighting *seen = fnc_outputs_get(outputs, index, &size);
        failures += !seen;
        sweep->wrong += seen ? seen->index != index || seen->process == 0 ||
                                   size != (index == BULKY ? BULKY_SIZE : sizeof *seen)
                             : !failed_as_expected(outputs, index);
        sweep->helpers += seen && seen->earlier_calls == 0;
    }
    sweep->wrong += failures != (sweep->misbehaves ? 5 : 0);
    return 0;
}

static int solve(problem *sweep, fnc_sweep_options options) {
    options.size = sizeof options;
    options.isolated = 1;
    sweep->program = getpid();
    sweep->calls =
        mmap(NULL, sizeof *sweep->calls, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return fnc_solve_problem(runtime, initialize, func, finalize, sweep, &options);
}

static int endless_or_failing(void *user, fnc_call *call) {
    (void)user;
    return misbehave(fnc_call_index(call) == 0 ? LOOPS : CRASHES);
}

/* Gives the id of a process that has left the helper's session. */
static int start_daemon(void *user, fnc_call *call) {
    (void)user;
    pid_t child = fork();
    if (child == 0) {
        setsid();
        sleep(60);
        _exit(0);
    }
    while (child > 0 && getsid(child) != child)
        usleep(1000);
    return fnc_call_set_output(call, &child, sizeof child);
}

static int note_daemon(void *user, const fnc_outputs *outputs) {
    ((problem *)user)->program = *(const pid_t *)fnc_outputs_get(outputs, 0, NULL);
    return 0;
}

enum { WAITS = 5000, AROUND_IT = 10000 };

/* One call in the middle of a batch returns only when all the others have been made. */
static int wait_for_the_rest(void *user, fnc_call *call) {
    const problem *sweep = user;
    while (fnc_call_index(call) == WAITS && *sweep->calls < AROUND_IT - 1)
        sleep_milliseconds(1);
    ++*sweep->calls;
    return 0;
}

static void test_long_call(problem *sweep) {
    fnc_sweep_options options = {.size = sizeof options, .isolated = 1, .timeout = 20};
    sweep->count = AROUND_IT;
    *sweep->calls = 0;
    int status = fnc_solve_problem(runtime, initialize, wait_for_the_rest, NULL, sweep, &options);
    ok_everywhere(status == FNC_OK && *sweep->calls == AROUND_IT,
                  "no input waits behind a long call");
}

int main(void) {
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    start_testing();
    problem sweep = {.count = 100000};
    int status = solve(&sweep, (fnc_sweep_options){0});
    ok_everywhere(sum_over_ranks(*sweep.calls) == sweep.count && status == FNC_OK &&
                      sweep.wrong == 0 && calls_in_this_process == 0,
                  "every input is evaluated once, outside the program's process");
    ok_everywhere(sweep.helpers <= fnc_total_workers(runtime), "a helper lasts the whole sweep");

    sweep = (problem){.count = 10000, .misbehaves = true};
    status = solve(&sweep, (fnc_sweep_options){.keep_going = 1, .timeout = 1});
    ok_everywhere(sum_over_ranks(*sweep.calls) == sweep.count && status == FNC_OK && !sweep.wrong,
                  "a segfault, an exit, an abort and an endless loop each fail one call");

    sweep = (problem){.count = CRASHES + 1, .misbehaves = true};
    status = solve(&sweep, (fnc_sweep_options){0});
    ok_everywhere(failed_with(status, FNC_ERROR_CALLBACK, "func failed for input 1000 on rank") &&
                      strstr(fnc_error_message(), "signal 11"),
                  "without keep_going a crash is the sweep's error");

    if (fnc_ranks(runtime) == 1)
        test_long_call(&sweep);

    sweep.count = 2;
    fnc_sweep_options options = {.size = sizeof options, .isolated = 1};
    status = fnc_solve_problem(runtime, initialize, endless_or_failing, NULL, &sweep, &options);
    ok_everywhere(failed_with(status, FNC_ERROR_CALLBACK, "input 1"),
                  "a failed sweep does not wait for an endless call");
    ok_everywhere(waitpid(-1, NULL, WNOHANG) < 0 && errno == ECHILD, "no process is left behind");

    status = fnc_solve_problem(runtime, initialize, start_daemon, note_daemon, &sweep, &options);
    status |= fnc_agree(runtime, FNC_OK);
    ok_everywhere(status == FNC_OK &&
                      (fnc_rank(runtime) > 0 || (kill(sweep.program, 0) < 0 && errno == ESRCH)),
                  "nor is one that a call started in a session of its own");

    options = (fnc_sweep_options){.size = sizeof options, .timeout = 1};
    status = fnc_solve_problem(runtime, initialize, func, NULL, &sweep, &options);
    ok_everywhere(failed_with(status, FNC_ERROR_ARGUMENT, "needs isolated"),
                  "a timeout that could not be enforced is refused");
    return stop_testing();
}
