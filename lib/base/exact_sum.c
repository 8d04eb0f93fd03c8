#include "lib/base/exact_sum.h"

#include <math.h>
#include <string.h>

enum { DIGIT_BITS = 32, FRACTION_BITS = 52, PLACE_OF_ONE = 1074, MOST_UNSETTLED = 1 << 30 };
static const uint64_t digit_mask = UINT32_MAX;

void exact_settle(exact_sum *sum) {
    for (int i = 0; i + 1 < EXACT_DIGITS; i++) {
        int64_t kept = (int64_t)((uint64_t)sum->digits[i] & digit_mask);
        sum->digits[i + 1] += (sum->digits[i] - kept) / ((int64_t)1 << DIGIT_BITS);
        sum->digits[i] = kept;
    }
    sum->unsettled_terms = 0;
}

/* Adds sign * magnitude * 2^(place - 1074). */
static void add_bits(exact_sum *sum, int64_t sign, uint64_t magnitude, int place) {
    int64_t *digit = sum->digits + place / DIGIT_BITS;
    int shift = place % DIGIT_BITS;
    uint64_t above = magnitude >> (DIGIT_BITS - shift);
    digit[0] += sign * (int64_t)((magnitude << shift) & digit_mask);
    digit[1] += sign * (int64_t)(above & digit_mask);
    digit[2] += sign * (int64_t)(above >> DIGIT_BITS);
    if (++sum->unsettled_terms == MOST_UNSETTLED)
        exact_settle(sum);
}

void exact_add(exact_sum *sum, double term) {
    if (!isfinite(term)) {
        sum->nans += isnan(term) != 0;
        sum->positive_infinities += term > 0;
        sum->negative_infinities += term < 0;
        return;
    }
    const uint64_t hidden_bit = (uint64_t)1 << FRACTION_BITS;
    uint64_t bits;
    memcpy(&bits, &term, sizeof bits);
    int exponent = (int)(bits >> FRACTION_BITS & 0x7FF);
    uint64_t magnitude = (bits & (hidden_bit - 1)) | (exponent > 0 ? hidden_bit : 0);
    add_bits(sum, term < 0 ? -1 : 1, magnitude, exponent > 0 ? exponent - 1 : 0);
}

void exact_add_integer(exact_sum *sum, int64_t term) {
    add_bits(sum, term < 0 ? -1 : 1, term < 0 ? -(uint64_t)term : (uint64_t)term, PLACE_OF_ONE);
}

/* Leaves the magnitude in the digits, and returns whether the sum was negative. */
static bool take_sign(exact_sum *sum) {
    exact_settle(sum);
    if (sum->digits[EXACT_DIGITS - 1] >= 0)
        return false;
    for (int i = 0; i < EXACT_DIGITS; i++)
        sum->digits[i] = -sum->digits[i];
    exact_settle(sum);
    return true;
}

/* The bits in use, from the lowest place. */
static int bit_length(const exact_sum *sum) {
    for (int i = EXACT_DIGITS - 1; i >= 0; i--)
        if (sum->digits[i] != 0)
            return i * DIGIT_BITS + 64 - __builtin_clzll(sum->digits[i]);
    return 0;
}

static uint64_t bits_between(const exact_sum *sum, int first, int end) {
    uint64_t bits = 0;
    for (int place = end - 1; place >= first; place--)
        bits = bits << 1 | ((uint64_t)sum->digits[place / DIGIT_BITS] >> place % DIGIT_BITS & 1);
    return bits;
}

static bool has_bits_below(const exact_sum *sum, int end) {
    for (int i = 0; i < end / DIGIT_BITS; i++)
        if (sum->digits[i] != 0)
            return true;
    return bits_between(sum, end - end % DIGIT_BITS, end) != 0;
}

double exact_round(exact_sum sum) {
    if (sum.nans > 0 || (sum.positive_infinities > 0 && sum.negative_infinities > 0))
        return NAN;
    if (sum.positive_infinities > 0 || sum.negative_infinities > 0)
        return sum.positive_infinities > 0 ? INFINITY : -INFINITY;
    double sign = take_sign(&sum) ? -1 : 1;
    int end = bit_length(&sum), first = end > FRACTION_BITS + 1 ? end - (FRACTION_BITS + 1) : 0;
    uint64_t kept = bits_between(&sum, first, end);
    if (first > 0 && bits_between(&sum, first - 1, first))
        kept += kept % 2 || has_bits_below(&sum, first - 1);
    return sign * ldexp((double)kept, first - PLACE_OF_ONE);
}

bool exact_to_integer(exact_sum sum, int64_t *result) {
    bool negative = take_sign(&sum);
    uint64_t magnitude = bits_between(&sum, PLACE_OF_ONE, PLACE_OF_ONE + 64);
    *result = (int64_t)(negative ? -magnitude : magnitude);
    return bit_length(&sum) <= PLACE_OF_ONE + 64 && magnitude <= (uint64_t)INT64_MAX + negative;
}
