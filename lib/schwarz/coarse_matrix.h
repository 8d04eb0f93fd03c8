/* The coarse matrix Z^T (Z - W), which every rank factorises for itself. */
#ifndef FNC_COARSE_MATRIX_H
#define FNC_COARSE_MATRIX_H

#include "lib/mesh/mesh.h"

typedef struct coarse_matrix coarse_matrix;

/* Says so if the library was built without a sparse solver. */
int coarse_matrix_check_solver(void);

/* Collective. Makes the solution's coarse_matrix from its coarse_parts, unless it has one. */
int coarse_matrix_make(fnc_solution *solution);

int64_t coarse_matrix_width(const coarse_matrix *matrix);

/* Solves for the right side that the decomposition has just collected. */
const double *coarse_matrix_solve(coarse_matrix *matrix, const fnc_decomposition *decomposition);

#endif
