#include "lib/base/clock.h"

#include <sched.h>
#include <time.h>

int64_t coarse_nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
}

double fnc_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void sleep_seconds(double seconds) {
    time_t whole = (time_t)seconds;
    nanosleep(&(struct timespec){whole, (long)(1e9 * (seconds - (double)whole))}, NULL);
}

void rest_after(double waited) {
    const double longest_spin = 10e-3, longest_nap = 1e-3, part = 0.01;
    if (waited < longest_spin)
        sched_yield();
    else
        sleep_seconds(part * waited < longest_nap ? part * waited : longest_nap);
}
