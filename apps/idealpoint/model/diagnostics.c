#include "diagnostics.h"

#include "autocovariance.h"
#include "sort.h"

#include <math.h>
#include <stdlib.h>

/* A draw's value, and its place among the half chains. */
typedef struct ranked {
    double value;
    int64_t place;
} ranked;

struct diagnostics {
    int64_t total;          /* draws of all chains */
    int64_t halves, length; /* the split chains, which leave out the middle of an odd one */
    int64_t kept;           /* halves x length */
    int32_t *places;        /* [chain][draw]: the place among the halves, or -1 */
    double *rank_scores;    /* the normal score of the rank 1 + k / 2; ties give half ranks */
    sort_item *sorted;
    ranked *rising, *folded;
    double *scores; /* [half][length] */
    autocovariance lagged;
};

/* For p <= 1/2. Newton's method on the concave log Phi rises to the root from below. */
static double normal_quantile(double p) {
    double x = -sqrt(-2 * log(p));
    for (int step = 0; step < 8; step++) {
        double below = erfc(-x * M_SQRT1_2) / 2;
        x -= log(below / p) * below * sqrt(2 * M_PI) * exp(x * x / 2);
    }
    return x;
}

static void fill_tables(diagnostics *d, int64_t draws) {
    for (int64_t k = 0; k < d->kept; k++) {
        double rank = 1 + (double)k / 2;
        d->rank_scores[k] = normal_quantile((rank - 0.375) / ((double)d->kept + 0.25));
        d->rank_scores[2 * d->kept - 2 - k] = -d->rank_scores[k];
    }
    for (int64_t k = 0, place = 0; k < d->total; k++)
        d->places[k] = draws % 2 && k % draws == d->length ? -1 : (int32_t)place++;
}

diagnostics *diagnostics_create(int64_t chains, int64_t draws) {
    diagnostics *d = malloc(sizeof *d);
    if (!d)
        return NULL;
    int64_t total = chains * draws;
    *d = (diagnostics){.total = total,
                       .halves = 2 * chains,
                       .length = draws / 2,
                       .kept = 2 * chains * (draws / 2),
                       .places = calloc(total, sizeof(int32_t)),
                       .rank_scores = calloc(2 * total, sizeof(double)),
                       .sorted = calloc(2 * total, sizeof(sort_item)),
                       .rising = calloc(total, sizeof(ranked)),
                       .folded = calloc(total, sizeof(ranked)),
                       .scores = calloc(total, sizeof(double))};
    if (!autocovariance_create(d->halves, d->length, &d->lagged) || !d->places || !d->rank_scores ||
        !d->sorted || !d->rising || !d->folded || !d->scores) {
        diagnostics_free(d);
        return NULL;
    }
    fill_tables(d, draws);
    return d;
}

void diagnostics_free(diagnostics *d) {
    if (!d)
        return;
    autocovariance_free(&d->lagged);
    free(d->places);
    free(d->rank_scores);
    free(d->sorted);
    free(d->rising);
    free(d->folded);
    free(d->scores);
    free(d);
}

/* Interpolated between order statistics, as R and NumPy do by default. */
static double quantile(const diagnostics *d, double p) {
    double position = p * (double)(d->total - 1);
    int64_t below = (int64_t)position;
    double low = d->sorted[below].value, high = d->sorted[below + 1].value;
    return low + (position - (double)below) * (high - low);
}

/* Orders the distances from the median by merging the two sides, which are in order already. */
static void fold(diagnostics *d, double median) {
    int64_t low = 0, high = d->kept - 1;
    for (int64_t k = d->kept - 1; k >= 0; k--) {
        bool from_low = fabs(d->rising[low].value - median) > fabs(d->rising[high].value - median);
        ranked farthest = d->rising[from_low ? low : high];
        d->folded[k] = (ranked){fabs(farthest.value - median), farthest.place};
        low += from_low;
        high -= !from_low;
    }
}

typedef struct variances {
    double within; /* a half chain's */
    double pooled; /* with the spread of the halves' means */
} variances;

/* Replaces the draws by the normal scores of their ranks, centred on each half chain's mean. */
static variances score(diagnostics *d, const ranked *order) {
    if (order[0].value == order[d->kept - 1].value)
        return (variances){NAN, NAN};
    for (int64_t first = 0, last = 0; first < d->kept; first = ++last) {
        while (last + 1 < d->kept && order[last + 1].value == order[first].value)
            last++;
        for (int64_t k = first; k <= last; k++)
            d->scores[order[k].place] = d->rank_scores[first + last];
    }
    double length = (double)d->length, halves = (double)d->halves, means = 0, squared_means = 0;
    for (double *half = d->scores; half < d->scores + d->kept; half += d->length) {
        double mean = 0;
        for (int64_t t = 0; t < d->length; t++)
            mean += half[t];
        mean /= length;
        for (int64_t t = 0; t < d->length; t++)
            half[t] -= mean;
        means += mean;
        squared_means += mean * mean;
    }
    autocovariance_begin(&d->lagged, d->scores);
    double biased = autocovariance_at(&d->lagged, 0);
    double between = (squared_means - means * means / halves) / (halves - 1);
    return (variances){biased * length / (length - 1), biased + between};
}

static double correlation(diagnostics *d, variances v, int64_t lag) {
    return 1 - (v.within - autocovariance_at(&d->lagged, lag)) / v.pooled;
}

/* Geyer's rule: add pairs of autocorrelations while they are positive, and let none exceed the
 * pair before it. */
static double effective_size(diagnostics *d, variances v) {
    if (d->length < 3 || isnan(v.pooled))
        return NAN;
    double even = 1, pair = 1 + correlation(d, v, 1), ceiling = INFINITY, sum = 0;
    int64_t lag = 0;
    while (lag < d->length - 5 && pair > 0) {
        ceiling = fmin(ceiling, pair);
        sum += ceiling;
        lag += 2;
        even = correlation(d, v, lag);
        pair = even + correlation(d, v, lag + 1);
    }
    double last = pair >= 0 || even > 0 ? even : 0;
    double time = lag == 0 ? 2 : 2 * sum - 1 + last;
    return (double)d->kept / fmax(time, 1 / log10((double)d->kept));
}

parameter_summary diagnostics_summarise(diagnostics *d, const float *values) {
    parameter_summary s = {0};
    for (int64_t k = 0; k < d->total; k++)
        s.mean += values[k];
    s.mean /= (double)d->total;
    for (int64_t k = 0; k < d->total; k++)
        s.sd += (values[k] - s.mean) * (values[k] - s.mean);
    s.sd = sqrt(s.sd / (double)(d->total - 1));

    sort_floats(values, 1, d->total, d->sorted);
    s.q025 = quantile(d, 0.025);
    s.median = quantile(d, 0.5);
    s.q975 = quantile(d, 0.975);

    for (int64_t k = 0, next = 0; k < d->total; k++)
        if (d->places[d->sorted[k].origin] >= 0)
            d->rising[next++] = (ranked){d->sorted[k].value, d->places[d->sorted[k].origin]};
    variances bulk = score(d, d->rising);
    s.ess = effective_size(d, bulk);
    fold(d, s.median);
    variances tails = score(d, d->folded);
    s.rhat = sqrt(fmax(bulk.pooled / bulk.within, tails.pooled / tails.within));
    return s;
}
