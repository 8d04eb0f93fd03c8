/* How far the solution is from the answer.
 *
 * An iteration's change understates the error by the amplification, which is large where
 * convergence is slow. The acceleration measures it. Otherwise it is 1 / (1 - contraction). */
#ifndef FNC_ESTIMATE_H
#define FNC_ESTIMATE_H

#include "lib/mesh/mesh.h"

typedef struct change_mark {
    int64_t iteration;
    double change;
} change_mark;

/* For one call of the iterations. It starts as zero. */
typedef struct estimator {
    double first_change;
    change_mark recent[2], distant[2]; /* the older of each pair first */
    double amplification;
} estimator;

/* After each iteration: sets estimated_error and estimate_is_trusted. `measured` is the
 * acceleration's amplification, which is 0 until it has one, or NAN if there is no acceleration. */
void estimate_update(estimator *self, fnc_solution *solution, double measured);

/* After the last: leaves what it has learnt for later calls. */
void estimate_finish(const estimator *self, fnc_solution *solution);

#endif
