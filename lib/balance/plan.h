/* Decides which work units should change rank. It is pure arithmetic on figures that all ranks
 * share, so all reach the same plan without talking. */
#ifndef FNC_PLAN_H
#define FNC_PLAN_H

#include <stdint.h>

typedef struct rank_load {
    double slots; /* workers that take units */
    double seconds, weight;
    double planned_seconds;
} rank_load;

typedef struct balance_problem {
    int64_t units;
    const int *owner;
    const double *seconds; /* measured where the unit is now */
    const double *weight;  /* its walkers or cells */
    int ranks;
    rank_load *loads; /* the caller sets `slots` */
    /* What one move costs, as a share of `seconds`, spread over the time it will pay back in. */
    double move_cost;
    double least_gain; /* a smaller share of the time may be noise in the timings */
} balance_problem;

/* Fills in new_owner and returns the number of units that move: 0 unless it pays. */
int64_t balance_plan(const balance_problem *problem, int *new_owner);

#endif
