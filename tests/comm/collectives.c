/* The public collectives, against values known in closed form. */
#include "tests/parallel.h"

#include <float.h>
#include <math.h>

static int64_t rank, ranks;

/* Deals the terms out among the ranks. */
static double reduced(fnc_reduction operation, int count, const double *terms) {
    int64_t first, own;
    double result = -1;
    fnc_simple_partitioning(count, ranks, rank, &first, &own);
    fnc_all_reduce(runtime, operation, terms + first, own, 1, &result);
    return result;
}

#define REDUCED(operation, ...)                                                                    \
    reduced(operation, sizeof(double[]){__VA_ARGS__} / sizeof(double), (double[]){__VA_ARGS__})

static void test_reals(void) {
    ok_everywhere(REDUCED(FNC_SUM, 1e100, 1, -1e100, 0x1p-60) == 1,
                  "a sum loses nothing on the way");
    ok_everywhere(REDUCED(FNC_SUM, 1, 0x1p-53) == 1 &&
                      REDUCED(FNC_SUM, 1 + 0x1p-52, 0x1p-53) == 1 + 0x1p-51,
                  "a tie goes to even");
    ok_everywhere(REDUCED(FNC_SUM, -1, -0x1p-53, -0x1p-900) == -1 - 0x1p-52,
                  "the smallest term breaks a tie");
    ok_everywhere(REDUCED(FNC_SUM, DBL_MAX, DBL_MAX, -DBL_MAX) == DBL_MAX &&
                      REDUCED(FNC_SUM, DBL_MAX, DBL_MAX) == INFINITY,
                  "only the result can overflow");
    ok_everywhere(REDUCED(FNC_SUM, 0x1p-1074, 0x1p-1074, 0x1p-1074) == 0x3p-1074,
                  "subnormal terms count");
    ok_everywhere(isnan(REDUCED(FNC_SUM, INFINITY, 1, -INFINITY)) &&
                      isnan(REDUCED(FNC_MAX, 1, NAN, 2)) && isnan(REDUCED(FNC_MIN, NAN, 2)),
                  "a NaN is never lost");
    ok_everywhere(REDUCED(FNC_MAX, -3, -2, -7) == -2 && REDUCED(FNC_MIN, 3, -0.5, 7) == -0.5,
                  "maxima and minima");

    enum { COLUMNS = 1000 };
    double row[COLUMNS];
    for (int i = 0; i < COLUMNS; i++)
        row[i] = (double)(i * (rank + 1));
    bool right = fnc_all_reduce(runtime, FNC_SUM, row, 1, COLUMNS, row) == FNC_OK;
    for (int i = 0; i < COLUMNS; i++)
        right &= 2 * row[i] == (double)(i * ranks * (ranks + 1));
    ok_everywhere(right, "a long row is reduced in place");
}

static void test_integers(void) {
    int64_t rows[] = {INT64_MAX, rank, -INT64_MAX, 1}, sums[2];
    int status = fnc_all_reduce_integers(runtime, FNC_SUM, rows, 2, 2, sums);
    ok_everywhere(status == FNC_OK && sums[0] == 0 && sums[1] == ranks * (ranks + 1) / 2,
                  "integers are summed by column");
    status = fnc_all_reduce_integers(runtime, FNC_SUM, (int64_t[]){INT64_MAX, 1}, 2, 1, sums);
    ok_everywhere(status == FNC_ERROR_NUMERICAL, "a sum that does not fit is an error");
}

static bool holds_all_parts(const char *all, const size_t *sizes) {
    bool right = all != NULL;
    for (int64_t each = 0; right && each < ranks; all += sizes[each++]) {
        right = sizes[each] == (size_t)each * 50000;
        for (size_t i = 0; right && i < sizes[each]; i++)
            right = all[i] == 'a' + each;
    }
    return right;
}

static void test_bytes(void) {
    static char part[4 * 50000];
    size_t sizes[4];
    void *all;
    memset(part, 'a' + (int)rank, sizeof part);
    int status = fnc_all_gather_bytes(runtime, part, rank * 50000, &all, sizes);
    ok_everywhere(status == FNC_OK && holds_all_parts(all, sizes), "all gather parts of any size");
    free(all);
    status = fnc_gather_bytes(runtime, ranks - 1, part, rank * 50000, &all, sizes);
    ok_everywhere(status == FNC_OK && (rank == ranks - 1 ? holds_all_parts(all, sizes) : !all),
                  "or only the root does");
    free(all);
    status = fnc_broadcast_from(runtime, ranks - 1, part, sizeof part);
    ok_everywhere(status == FNC_OK && part[sizeof part - 1] == 'a' + ranks - 1,
                  "any rank can broadcast");
    ok_everywhere(
        failed_with(fnc_broadcast_from(runtime, ranks, part, 1), FNC_ERROR_ARGUMENT, "no rank"),
        "but only one that exists");
    if (ranks > 1)
        ok_everywhere(
            failed_with(fnc_broadcast_from(runtime, rank, part, 1), FNC_ERROR_ARGUMENT, "roots"),
            "and all must name the same");
}

int main(void) {
    start_testing();
    rank = fnc_rank(runtime);
    ranks = fnc_ranks(runtime);
    test_reals();
    test_integers();
    test_bytes();
    return stop_testing();
}
