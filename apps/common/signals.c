/* Unlike SIG_IGN, a handler is not passed on to programs that a command starts. */
#include "signals.h"

#include <funcentric.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

/* timeout(1) sends its signal twice, faster than a hand can. */
enum { ECHO_MILLISECONDS = 20 };

static atomic_llong first_interrupt;
static atomic_bool announces;

static void handle(int number, void (*handler)(int)) {
    sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART}, NULL);
}

static void do_nothing(int number) {
    (void)number;
}

void signals_outlive_failed_writes(void) {
    handle(SIGPIPE, do_nothing);
    handle(SIGXFSZ, do_nothing);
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

void signals_request_stops(bool speaks) {
    announces = speaks;
    handle(SIGTERM, request_stop);
    handle(SIGUSR1, request_stop);
    handle(SIGINT, interrupt);
}
