/* Anderson acceleration of the iteration u <- g(u), which sees the solves as a black box.
 *
 * With f = g(u) - u, and dF and dG the differences between successive f and g, the next iterate
 * is g - dG w, where w minimises |f - dF w|. On a linear problem this is GMRES in another form. */
#ifndef FNC_ANDERSON_H
#define FNC_ANDERSON_H

#include "lib/mesh/mesh.h"

enum { ANDERSON_MOST_DEPTH = 200 };

typedef struct anderson {
    fnc_solution *solution, *previous, *history;
    int64_t depth;
    int64_t iterations; /* that have been recorded */
    double *gram;       /* dF_i . dF_j, by place in the history */
    double *products, *factor, *weights;
    double amplification; /* as estimate_update wants it */
    double last_change;   /* |f|^2 in the iteration before */
} anderson;

/* Collective. A depth of 0 makes the other two do nothing. */
int anderson_create(anderson *mixer, fnc_solution *solution, fnc_solution *previous, int64_t depth);

/* Collective. The solution holds g(previous), and gets the next iterate. */
int anderson_mix(anderson *mixer);

/* Drops the history, because g has changed. */
static inline void anderson_restart(anderson *mixer) {
    mixer->iterations = 0;
}

void anderson_destroy(anderson *mixer);

#endif
