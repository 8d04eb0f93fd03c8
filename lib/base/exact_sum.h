/* Sums with no rounding until the end, so that neither the order nor the grouping of the terms
 * matters. A sum is a fixed-point number as wide as the range of a double. */
#ifndef FNC_EXACT_SUM_H
#define FNC_EXACT_SUM_H

#include <stdbool.h>
#include <stdint.h>

enum { EXACT_DIGITS = 68 };

/* All zero is 0. Once settled, two sums are added by adding their int64_t words one by one. */
typedef struct exact_sum {
    int64_t digits[EXACT_DIGITS]; /* base 2^32, the first worth 2^-1074 */
    int64_t nans, positive_infinities, negative_infinities;
    int64_t unsettled_terms;
} exact_sum;

void exact_add(exact_sum *sum, double term);
void exact_add_integer(exact_sum *sum, int64_t term);

/* Carries, so that the digits have room for 2^30 more additions. */
void exact_settle(exact_sum *sum);

/* The nearest double, with ties to even. */
double exact_round(exact_sum sum);

/* For a sum of integers. Returns false if it does not fit. */
bool exact_to_integer(exact_sum sum, int64_t *result);

#endif
