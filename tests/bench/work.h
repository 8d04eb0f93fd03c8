/* Artificial work and memory readings for benchmarks. */
#ifndef TESTS_BENCH_WORK_H
#define TESTS_BENCH_WORK_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A chain of dependent operations, whose speed does not depend on the other core. Returns 1. */
static inline double burn(int64_t rounds) {
    static volatile double one = 1;
    double x = one;
    for (int64_t round = 0; round < rounds; round++)
        x = 0.5 * x + 0.5;
    return x;
}

/* Unlike getrusage, this does not count the process that started us. */
static inline long peak_kilobytes(void) {
    char line[128];
    long peak = 0;
    FILE *status = fopen("/proc/self/status", "r");
    while (status && fgets(line, sizeof line, status))
        if (strncmp(line, "VmHWM:", 6) == 0)
            peak = strtol(line + 6, NULL, 10);
    if (status)
        fclose(status);
    return peak;
}

#endif
