/* A plain serial solver, which knows nothing of funcentric. */
#ifndef SERIAL_POISSON_H
#define SERIAL_POISSON_H

/* Solves -laplacian u = f inside an nx by ny grid of spacing h, with x fastest. The values on the
 * edge of u are the boundary condition, and the rest are the first guess. Returns the sweeps that
 * it took, or -1 if it did not converge. */
int solve_poisson(int nx, int ny, double h, const double *f, double *u);

#endif
