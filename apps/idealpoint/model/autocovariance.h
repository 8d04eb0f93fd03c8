/* The mean autocovariance of several centred series, computed only as far as it is asked for. */
#ifndef IDEALPOINT_MODEL_AUTOCOVARIANCE_H
#define IDEALPOINT_MODEL_AUTOCOVARIANCE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct autocovariance {
    int64_t count, length;
    const double *series; /* [count][length] */
    bool transformed;     /* `lags` holds them all */
    int64_t size;         /* of the Fourier transform */
    double *lags;
    double _Complex *signal, *roots;
} autocovariance;

/* Call autocovariance_free whether or not it succeeds. */
bool autocovariance_create(int64_t count, int64_t length, autocovariance *result);

void autocovariance_free(autocovariance *a);

/* Turns to new series, which must stay in place. */
void autocovariance_begin(autocovariance *a, const double *series);

/* The sum of s[t] s[t + lag] over all series, divided by count x length. */
double autocovariance_at(autocovariance *a, int64_t lag);

#endif
