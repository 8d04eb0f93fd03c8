/* A legislature whose ideal points are known. */
#ifndef IDEALPOINT_MODEL_SIMULATE_H
#define IDEALPOINT_MODEL_SIMULATE_H

#include "posterior.h"
#include "vote_matrix.h"

/* The truth is standardised like the draws, over all the members. */
typedef struct simulation {
    vote_matrix matrix;
    int64_t dims;
    double *x;     /* [member][dim] */
    double *beta;  /* [vote][dim] */
    double *alpha; /* [vote] */
    float *room;   /* for simulation_match */
} simulation;

/* Draws the parameters, then the choices, of which a tenth are missing. Returns an fnc_status,
 * with the reason in fnc_error_message(). */
int simulate_legislature(int64_t members, int64_t votes, int64_t dims, uint64_t seed,
                         simulation *result);

/* Puts the truth in the frame of a posterior, so that the two can be compared: standardised over
 * the members kept, and turned to match the posterior means. The posterior's member i is the
 * simulation's kept_members[i]; NULL means that all were kept. Votes need no such list. */
void simulation_match(simulation *truth, const posterior *fit, const int64_t *kept_members);

/* Frees the arrays and zeroes the struct. */
void simulation_free(simulation *truth);

#endif
