#include "tests/tap.h"

#include <Random123/philox.h>
#include <funcentric.h>
#include <math.h>
#include <stdlib.h>

enum { DRAWS = 200000 };

static void test_against_random123(void) {
    /* Random123's published answer for Philox4x64-10 with a zero key and counter. */
    const uint64_t known[] = {0x16554d9eca36314c, 0xdb20fe9d672d0fdc, 0xd7e772cee186176b,
                              0x7e68b68aec7ba23b};
    fnc_random random;
    fnc_random_init(&random, 0, 0, 0);
    bool same = true;
    for (int i = 0; i < 4; i++)
        same &= fnc_random_bits(&random) == known[i];
    ok(same, "the zero stream starts with Random123's known answer");

    const uint64_t seed = 0xfedcba9876543210, item = (uint64_t)1 << 40, step = 77;
    fnc_random_init(&random, seed, item, step);
    same = true;
    for (uint64_t block = 0; block < 100; block++) {
        philox4x64_ctr_t words = philox4x64_R(10, (philox4x64_ctr_t){{block, item, step, 0}},
                                              (philox4x64_key_t){{seed, 0}});
        for (int i = 0; i < 4; i++)
            same &= fnc_random_bits(&random) == words.v[i];
    }
    ok(same, "a stream is Philox with key (seed, 0) and counter (block, item, step, 0)");
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Kolmogorov's statistic exceeds 1.95 with probability 0.001. */
static bool looks_uniform(double *values) {
    qsort(values, DRAWS, sizeof *values, ascending);
    double distance = 0;
    for (int i = 0; i < DRAWS; i++)
        distance = fmax(distance, fabs(values[i] - (i + 0.5) / DRAWS) + 0.5 / DRAWS);
    return distance * sqrt(DRAWS) < 1.95;
}

static void test_distributions(void) {
    static double values[DRAWS];
    fnc_random random;
    fnc_random_init(&random, 1, 2, 3);
    for (int i = 0; i < DRAWS; i++)
        values[i] = fnc_random_uniform(&random);
    ok(looks_uniform(values) && values[0] > 0 && values[DRAWS - 1] < 1, "uniform numbers");

    for (int i = 0; i < DRAWS; i++)
        values[i] = 0.5 * erfc(-fnc_random_normal(&random) / sqrt(2));
    ok(looks_uniform(values), "normal numbers");

    /* With this bound, a plain remainder would make the lowest third twice as likely. */
    const uint64_t bound = (uint64_t)3 << 62;
    for (int i = 0; i < DRAWS; i++)
        values[i] = (double)fnc_random_below(&random, bound) / (double)bound;
    ok(looks_uniform(values), "whole numbers below a large bound");

    for (int i = 0; i < DRAWS; i++) {
        fnc_random_init(&random, 1, i, 0);
        values[i] = fnc_random_uniform(&random);
    }
    ok(looks_uniform(values), "the first numbers of consecutive streams");
}

static void test_copy(void) {
    fnc_random random;
    fnc_random_init(&random, 5, 0, 0);
    fnc_random_normal(&random);
    fnc_random copy = random;
    bool same = true;
    for (int i = 0; i < 9; i++)
        same &= fnc_random_normal(&random) == fnc_random_normal(&copy);
    ok(same, "a copy continues from the same place");
}

int main(void) {
    test_against_random123();
    test_distributions();
    test_copy();
    return done_testing();
}
