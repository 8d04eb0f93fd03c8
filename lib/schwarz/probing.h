/* Finding the coarse level by trying the user's solves.
 *
 * A solve sees only its own subdomain. So each subdomain tries the columns that reach it by itself,
 * with no colouring and no messages. */
#ifndef FNC_PROBING_H
#define FNC_PROBING_H

#include "lib/mesh/mesh.h"

/* The user's problem. `previous` is spare room. */
typedef struct black_box {
    fnc_subdomain_fn *subdomain_solve, *set_bc;
    void *user;
    fnc_solution *solution, *previous;
    const fnc_solution *basis; /* NULL for the library's own */
} black_box;

/* As solution_memory counts them. */
static inline double basis_vectors_of(const black_box *problem) {
    if (!problem->basis)
        return -1;
    int64_t vectors = problem->basis->fields / problem->solution->fields;
    return (double)vectors;
}

/* Collective. Makes the solution's coarse_parts near its present values, which it leaves as they
 * are. Parts that it already has are kept if they still describe the solves. Adds to *rounds. */
int probing_run(const black_box *problem, bool *has_made, int64_t *rounds);

#endif
