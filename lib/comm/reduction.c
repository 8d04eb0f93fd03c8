#include "lib/comm/reduction.h"

#include "lib/base/error.h"
#include "lib/base/exact_sum.h"

#include <math.h>
#include <string.h>

enum { COLUMNS_AT_ONCE = 32 };

typedef struct table {
    const void *values;
    bool holds_reals;
    int64_t rows, columns;
} table;

static int columns_from(const table *given, int64_t first) {
    return given->columns - first < COLUMNS_AT_ONCE ? (int)(given->columns - first)
                                                    : COLUMNS_AT_ONCE;
}

static void add_up(const world *ranks, const table *given, int64_t first, exact_sum *sums) {
    int count = columns_from(given, first);
    memset(sums, 0, count * sizeof *sums);
    for (int64_t row = 0; row < given->rows; row++)
        for (int i = 0; i < count; i++) {
            int64_t place = row * given->columns + first + i;
            if (given->holds_reals)
                exact_add(&sums[i], ((const double *)given->values)[place]);
            else
                exact_add_integer(&sums[i], ((const int64_t *)given->values)[place]);
        }
    for (int i = 0; i < count; i++)
        exact_settle(&sums[i]);
    world_reduce(ranks, (int64_t *)sums, count * (int)(sizeof *sums / sizeof(int64_t)), MPI_SUM);
}

/* Turns the bits of a double into an integer that sorts as it does, or back. */
static int64_t sortable(int64_t bits) {
    return bits < 0 ? bits ^ INT64_MAX : bits;
}

/* The greatest key wins, so keys for a minimum are complemented. A NaN beats everything. */
static int64_t key_of_real(double value, bool least) {
    int64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return isnan(value) ? INT64_MAX : least ? ~sortable(bits) : sortable(bits);
}

static double real_of_key(int64_t key, bool least) {
    if (key == INT64_MIN)
        return least ? INFINITY : -INFINITY;
    double value;
    memcpy(&value, &(int64_t){sortable(least ? ~key : key)}, sizeof value);
    return key == INT64_MAX ? NAN : value;
}

static void find_extremes(const world *ranks, const table *given, int64_t first, bool least,
                          int64_t *keys) {
    int count = columns_from(given, first);
    for (int i = 0; i < count; i++)
        keys[i] = INT64_MIN;
    for (int64_t row = 0; row < given->rows; row++)
        for (int i = 0; i < count; i++) {
            int64_t place = row * given->columns + first + i;
            int64_t key = given->holds_reals
                              ? key_of_real(((const double *)given->values)[place], least)
                              : ((const int64_t *)given->values)[place] ^ -(int64_t)least;
            keys[i] = key > keys[i] ? key : keys[i];
        }
    world_reduce(ranks, keys, count, MPI_MAX);
}

void reduce_reals(const world *ranks, fnc_reduction operation, const double *values, int64_t rows,
                  int64_t columns, double *results) {
    const table given = {values, true, rows, columns};
    for (int64_t first = 0; first < columns; first += COLUMNS_AT_ONCE) {
        exact_sum sums[COLUMNS_AT_ONCE];
        int64_t keys[COLUMNS_AT_ONCE];
        if (operation == FNC_SUM)
            add_up(ranks, &given, first, sums);
        else
            find_extremes(ranks, &given, first, operation == FNC_MIN, keys);
        for (int i = 0, count = columns_from(&given, first); i < count; i++)
            results[first + i] = operation == FNC_SUM ? exact_round(sums[i])
                                                      : real_of_key(keys[i], operation == FNC_MIN);
    }
}

int reduce_integers(const world *ranks, fnc_reduction operation, const int64_t *values,
                    int64_t rows, int64_t columns, int64_t *results) {
    const table given = {values, false, rows, columns};
    for (int64_t first = 0; first < columns; first += COLUMNS_AT_ONCE) {
        exact_sum sums[COLUMNS_AT_ONCE];
        int64_t keys[COLUMNS_AT_ONCE];
        if (operation == FNC_SUM)
            add_up(ranks, &given, first, sums);
        else
            find_extremes(ranks, &given, first, operation == FNC_MIN, keys);
        for (int i = 0, count = columns_from(&given, first); i < count; i++)
            if (operation != FNC_SUM)
                results[first + i] = operation == FNC_MIN ? ~keys[i] : keys[i];
            else if (!exact_to_integer(sums[i], &results[first + i]))
                return fail(FNC_ERROR_NUMERICAL, "a sum of integers does not fit in 64 bits");
    }
    return FNC_OK;
}
