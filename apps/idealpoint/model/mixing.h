/* Whether the chains have mixed, judged by the summaries of their draws alone. */
#ifndef IDEALPOINT_MODEL_MIXING_H
#define IDEALPOINT_MODEL_MIXING_H

#include "posterior.h"

#include <stdbool.h>

/* The limit for a single quantity is usually 1.01, but the largest of many hundred R-hats passes
 * that by chance alone. A run of open length aims at the first; any run warns beyond the second. */
#define AIMED_RHAT 1.02
#define MOST_RHAT 1.05
#define LEAST_ESS 100.0

/* Of the ideal points, or of the votes' parameters. */
typedef struct mixing {
    double max_rhat, min_ess, median_ess;
    int64_t count, unmixed; /* beyond MOST_RHAT */
    bool undefined;         /* some R-hat is NaN, which counts as unmixed */
} mixing;

/* Returns an fnc_status. */
int mixing_measure(const posterior *fit, mixing *points, mixing *votes);

bool mixing_meets_aim(const mixing *points, const mixing *votes);

#endif
