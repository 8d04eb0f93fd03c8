#include "autocovariance.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A chain that mixes needs a few lags, and direct sums give those fastest. One that does not may
 * need them all, which would take quadratic time without the Fourier transform. */
enum { DIRECT_LAGS = 96 };

bool autocovariance_create(int64_t count, int64_t length, autocovariance *result) {
    int64_t size = 2;
    while (size < 2 * length)
        size *= 2;
    *result = (autocovariance){.count = count,
                               .length = length,
                               .size = size,
                               .lags = calloc(size, sizeof(double)),
                               .signal = calloc(size, sizeof(double complex)),
                               .roots = calloc(size / 2, sizeof(double complex))};
    if (!result->lags || !result->signal || !result->roots)
        return false;
    for (int64_t k = 0; k < size / 2; k++)
        result->roots[k] = cexp(-2 * M_PI * I * (double)k / (double)size);
    return true;
}

void autocovariance_free(autocovariance *a) {
    free(a->lags);
    free(a->signal);
    free(a->roots);
    *a = (autocovariance){0};
}

void autocovariance_begin(autocovariance *a, const double *series) {
    a->series = series;
    a->transformed = false;
}

/* The radix-2 transform of a->signal, in place. */
static void transform(const autocovariance *a) {
    double complex *s = a->signal;
    for (int64_t k = 1, reversed = 0; k < a->size; k++) {
        int64_t bit = a->size / 2;
        for (; reversed & bit; bit /= 2)
            reversed ^= bit;
        reversed |= bit;
        if (k < reversed) {
            double complex held = s[k];
            s[k] = s[reversed];
            s[reversed] = held;
        }
    }
    for (int64_t half = 1, step = a->size / 2; half < a->size; half *= 2, step /= 2)
        for (int64_t block = 0; block < a->size; block += 2 * half)
            for (int64_t k = 0; k < half; k++) {
                double complex turned = a->roots[k * step] * s[block + half + k];
                s[block + half + k] = s[block + k] - turned;
                s[block + k] += turned;
            }
}

/* The autocovariance is the transform of the power spectrum of the zero-padded series. */
static void find_all_lags(autocovariance *a) {
    memset(a->lags, 0, a->size * sizeof *a->lags);
    for (int64_t series = 0; series < a->count; series++) {
        for (int64_t t = 0; t < a->size; t++)
            a->signal[t] = t < a->length ? a->series[series * a->length + t] : 0;
        transform(a);
        for (int64_t k = 0; k < a->size; k++)
            a->lags[k] += creal(a->signal[k] * conj(a->signal[k]));
    }
    for (int64_t k = 0; k < a->size; k++)
        a->signal[k] = a->lags[k];
    transform(a);
    for (int64_t k = 0; k < a->length; k++)
        a->lags[k] = creal(a->signal[k]) / (double)a->size;
    a->transformed = true;
}

static double dot(const double *a, const double *b, int64_t count) {
    double sums[4] = {0}; /* independent, so that the additions overlap */
    int64_t k = 0;
    for (; k + 4 <= count; k += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += a[k + lane] * b[k + lane];
    double sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    for (; k < count; k++)
        sum += a[k] * b[k];
    return sum;
}

double autocovariance_at(autocovariance *a, int64_t lag) {
    double sum = 0;
    if (lag < DIRECT_LAGS) {
        for (const double *s = a->series; s < a->series + a->count * a->length; s += a->length)
            sum += dot(s, s + lag, a->length - lag);
    } else {
        if (!a->transformed)
            find_all_lags(a);
        sum = a->lags[lag];
    }
    return sum / (double)(a->count * a->length);
}
