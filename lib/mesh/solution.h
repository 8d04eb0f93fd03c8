/* Making and freeing solutions. */
#ifndef FNC_SOLUTION_H
#define FNC_SOLUTION_H

#include "lib/mesh/mesh.h"

/* Collective. Only the user's start as zero. */
int solution_create(fnc_decomposition *decomposition, int64_t fields, solution_role role,
                    fnc_solution **result);

/* Collective. A solution of the library's own, made once and then reused. */
int solution_borrow(fnc_decomposition *decomposition, int64_t fields, solution_role role,
                    fnc_solution **solution);

void solution_drop_coarse_matrix(fnc_solution *solution);

/* Drops its memory and its coarse level. */
void solution_forget(fnc_solution *solution);

void solution_free(fnc_solution *solution);

#endif
