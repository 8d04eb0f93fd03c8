/* How well the posterior means account for the choices, in the measures that papers report. */
#ifndef IDEALPOINT_MODEL_GOODNESS_H
#define IDEALPOINT_MODEL_GOODNESS_H

#include "posterior.h"

/* Sums over some observed choices. */
typedef struct goodness {
    int64_t choices;
    int64_t errors; /* the choice made had a probability below one half */
    int64_t
        minority; /* on the losing side of their vote, and so the errors of guessing the winner */
    double log_likelihood;
} goodness;

typedef struct goodness_table {
    goodness all, *members, *votes;
} goodness_table;

/* Returns an fnc_status; call goodness_free whatever it is. */
int goodness_measure(const vote_matrix *matrix, const posterior *fit, goodness_table *result);
void goodness_free(goodness_table *table);

/* Each is NaN where it would divide by 0. */
double goodness_correct_share(goodness sums);
double goodness_error_reduction(goodness sums);  /* PRE for one vote, and APRE for several */
double goodness_mean_probability(goodness sums); /* geometric */

/* The log of the normal distribution function. */
double log_phi(double x);

/* The point nearest to the origin at which a yea and a nay are equally likely. */
void cutting_point(const posterior *fit, int64_t vote, double point[MAX_DIMS]);

#endif
