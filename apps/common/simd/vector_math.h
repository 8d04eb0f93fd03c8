/* Elementary and normal-distribution functions in single precision. Calls into a vector library
 * would cost about as much again as these inlined forms. Each polynomial is a minimax fit
 * on the range its comment gives. */
#ifndef COMMON_SIMD_VECTOR_MATH_H
#define COMMON_SIMD_VECTOR_MATH_H

#include "vector.h"

/* Coefficients run from the highest power down. Two interleaved Horner chains halve the latency. */
SIMD_INLINE vfloat vec_polynomial(vfloat x, const float *coefficients, int count) {
    vfloat square = x * x;
    vfloat chains[2] = {vec_all(coefficients[0]), vec_all(coefficients[1])};
    UNROLLED for (int k = 2; k < count; k++) {
        chains[k % 2] = vec_fma(chains[k % 2], square, vec_all(coefficients[k]));
    }
    return vec_fma(chains[count % 2], x, chains[(count + 1) % 2]);
}

/* 2^x for |x| <= 125. */
SIMD_INLINE vfloat vec_exp2(vfloat x) {
    static const float fit[] = {/* 2^f, |f| <= 1/2 */
                                1.32764604e-03F, 9.67554124e-03F, 5.55071331e-02F,
                                2.40221197e-01F, 6.93146967e-01F, 1.00000007e+00F};
    const float rounder = 0x1.8p23F; /* adding it leaves the nearest integer in the low bits */
    vfloat shifted = x + rounder;
    vfloat power = vec_polynomial(x - (shifted - rounder), fit, 6);
    return (vfloat)((vbits)power + ((vbits)shifted << 23));
}

/* The natural logarithm of a positive normal number. */
SIMD_INLINE vfloat vec_log(vfloat x) {
    static const float fit[] = {/* log(1 + f) / f, sqrt(1/2) <= 1 + f <= sqrt(2) */
                                -1.01066020e-01F, 1.62224548e-01F,  -1.72508709e-01F,
                                1.99001828e-01F,  -2.49699073e-01F, 3.33350583e-01F,
                                -5.00003651e-01F, 9.99999945e-01F};
    const int32_t root_half = 0x3f3504f3;
    vint offset = (vint)x - root_half;
    vfloat f = (vfloat)((offset & 0x007fffff) + root_half) - 1.0F;
    vfloat exponent = __builtin_convertvector(offset >> 23, vfloat);
    return vec_fma(vec_polynomial(f, fit, 8), f, exponent * (float)M_LN2);
}

/* The sine and cosine of x pi / 2 for |x| <= 1, each within 2e-7. */
SIMD_INLINE void vec_quarter_turn(vfloat x, vfloat *sine, vfloat *cosine) {
    static const float odd[] = {1.51678527e-04F, -4.67415749e-03F, 7.96899269e-02F,
                                -6.45963761e-01F, 1.57079632e+00F};
    static const float even[] = {8.58190586e-04F, -2.08106275e-02F, 2.53650745e-01F,
                                 -1.23369821e+00F, 9.99999953e-01F};
    *sine = x * vec_polynomial(x * x, odd, 5);
    *cosine = vec_polynomial(x * x, even, 5);
}

/* exp(-x^2 / 2), but at least 2^-60, so that products with it never become slow subnormals. */
SIMD_INLINE vfloat vec_bell(vfloat x) {
    return vec_exp2(vec_max(x * x * (float)(-0.5 * M_LOG2E), vec_all(-60.0F)));
}

/* Phi(-|x|) exp(x^2 / 2), which keeps its relative accuracy however large x is. */
SIMD_INLINE vfloat vec_scaled_normal_tail(vfloat x) {
    static const float fit[] = {/* the result over t, 0 < t <= 1 */
                                1.86006002e-02F, -4.85361110e-02F, 3.21748532e-03F,
                                3.90950116e-02F, 5.02679192e-02F,  8.92810454e-02F,
                                1.08700566e-01F, 1.19691074e-01F,  1.19682631e-01F};
    vfloat t = 1.0F / vec_fma(vec_abs(x), vec_all(0.3F), vec_all(1.0F));
    return t * vec_polynomial(t, fit, 9);
}

/* The x with Phi(x) = below and Phi(-x) = above. The two add up to 1; taking both keeps either
 * tail accurate, down to a probability of 2e-13. */
SIMD_INLINE vfloat vec_normal_quantile(vfloat below, vfloat above) {
    static const float centre[] = {/* x / (below - above) in w - 2.5, 0 <= w <= 5 */
                                   4.46388192e-07F, -4.50550014e-06F, -5.79022643e-06F,
                                   3.07359384e-04F, -1.77431643e-03F, -5.90612145e-03F,
                                   3.48803642e-01F, 2.12331322e+00F};
    static const float tail[] = {/* the same in sqrt(w) - 3.75, 5 <= w <= 28 */
                                 2.65386285e-05F,  -1.75242947e-04F, 3.55811465e-04F,
                                 -3.48969007e-04F, 6.29330635e-04F,  -1.82813415e-03F,
                                 2.95652776e-03F,  1.42648745e+00F,  5.07349416e+00F};
    vfloat w = -vec_log(4.0F * below * above);
    vfloat ratio = vec_polynomial(w - 2.5F, centre, 8);
    vint far = w > 5.0F;
    if (__builtin_expect(vec_any(far), 0))
        ratio = vec_select(far, vec_polynomial(vec_sqrt(vec_abs(w)) - 3.75F, tail, 9), ratio);
    return ratio * (below - above);
}

#endif
