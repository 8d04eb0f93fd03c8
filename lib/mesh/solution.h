/* Making and freeing solutions. */
#ifndef FNC_SOLUTION_H
#define FNC_SOLUTION_H

#include "lib/mesh/mesh.h"

/* Collective. A solution of the library's own, made once and then reused. */
int solution_borrow(fnc_decomposition *decomposition, int64_t fields, solution_role role,
                    fnc_solution **solution);

void solution_free(fnc_solution *solution);

#endif
