/* The coarse level.
 *
 * The solves take u to g(u). The amounts y of the basis Z are chosen so that the change of u + Z y
 * has no part along Z. The iterate is then g(u + Z y) = g(u) + W y, where W holds the responses of
 * the columns, so it needs no second solve. */
#ifndef FNC_COARSE_H
#define FNC_COARSE_H

#include "lib/schwarz/probing.h"

typedef struct coarse_level {
    black_box problem;
    const double *amounts;
    /* When to look at the progress next, and how it stood at the last look. */
    int64_t last_look, patience;
    double change_then;
    int64_t rounds; /* of solves that it has taken */
} coarse_level;

/* Collective, before the solves. Makes the level if there is none, and again if it has stopped
 * helping and no longer describes the solves. */
int coarse_refresh(coarse_level *level, bool *is_new);

/* Collective, after them. Shares any rank's `status`, and finds the amounts. */
int coarse_solve(coarse_level *level, int status);

/* Then this corrects a subdomain's owned points. */
void coarse_correct(const coarse_level *level, const fnc_subdomain *subdomain);

#endif
