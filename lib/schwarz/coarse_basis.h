/* The coarse basis on all of a subdomain's points, overlap included, while it is being probed. */
#ifndef FNC_COARSE_BASIS_H
#define FNC_COARSE_BASIS_H

#include "lib/schwarz/coarse_part.h"

/* A value is in `vectors` columns, whose numbers start at its label, or in none if that is -1. */
typedef struct coarse_basis {
    const fnc_solution *solution, *given;
    fnc_solution *values; /* a field of labels for each field, and then those of each vector */
    int64_t vectors, width;
} coarse_basis;

/* Collective. The caller then sets `width`, and at the end frees `values`. */
int coarse_basis_open(coarse_basis *basis, const fnc_solution *solution, const fnc_solution *given);

/* The column numbers that this subdomain needs. */
int64_t coarse_basis_width(const coarse_basis *basis, const fnc_subdomain *subdomain);

static inline double *coarse_basis_labels(const coarse_basis *basis, const fnc_subdomain *subdomain,
                                          int64_t field) {
    return field_of(basis->values, subdomain, field);
}

/* Makes the columns on the owned points, leaving out those whose label has been set to -1. */
void coarse_basis_fill(const coarse_basis *basis, const fnc_subdomain *subdomain);

/* The rest is for after the overlaps have been exchanged. */

double coarse_basis_largest(const coarse_basis *basis, const fnc_subdomain *subdomain,
                            double number, int64_t field);

/* Adds a multiple of a column to a solution. */
void coarse_basis_add(const coarse_basis *basis, const fnc_subdomain *subdomain, double number,
                      double amount, const fnc_solution *sum);

/* Makes the subdomain's part, but for its responses and products. */
int coarse_basis_start_part(const coarse_basis *basis, const fnc_subdomain *subdomain,
                            coarse_part *part);

#endif
