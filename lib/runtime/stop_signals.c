/* fnc_stop_on_signals: turns the signals that end a job into a request to stop. */
#include <funcentric.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <time.h>
#include <unistd.h>

/* timeout(1) sends its signal twice, faster than a hand can. */
enum { ECHO_MILLISECONDS = 20 };

static atomic_llong first_interrupt;
static atomic_bool announces;

static void handle(int number, void (*handler)(int)) {
    sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART}, NULL);
}

/* These may come twice, from a batch system and from mpirun, and must not cut the save short. */
static void request_stop(int number) {
    (void)number;
    fnc_request_stop();
}

static void interrupt(int number) {
    static const char notice[] = "\nfuncentric: saving; interrupt again to stop at once\n";
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    long long now = 1000LL * clock.tv_sec + clock.tv_nsec / 1000000, first = 0;
    if (atomic_compare_exchange_strong(&first_interrupt, &first, now)) {
        fnc_request_stop();
        if (announces && write(STDERR_FILENO, notice, sizeof notice - 1) < 0)
            announces = false;
    } else if (now - first > ECHO_MILLISECONDS) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

void fnc_stop_on_signals(void) {
    announces = fnc_launched_rank() <= 0;
    handle(SIGTERM, request_stop);
    handle(SIGUSR1, request_stop);
    handle(SIGINT, interrupt);
}
