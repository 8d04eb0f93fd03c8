/* A subdomain's part of the coarse level.
 *
 * A column z of the basis Z lives on one subdomain's owned points. The columns are orthonormal.
 * Its response w is what the solves add to their results when z is added to their input. */
#ifndef FNC_COARSE_PART_H
#define FNC_COARSE_PART_H

#include "lib/mesh/mesh.h"

/* A view of one of a solution's coarse_parts. Each subdomain has `width` column numbers, from
 * width * index on, and need not use them all. A value is an owned point of a field. */
typedef struct coarse_part {
    int64_t width, vectors, values;
    int64_t columns;   /* that reach the subdomain's points, overlap included */
    double *numbers;   /* of those */
    double *products;  /* z . w, for each of its `width` columns z and each of those w */
    double *labels;    /* by value: the first of the `vectors` own columns it is in, or -1 */
    double *weights;   /* by value, and then by vector */
    double *responses; /* by column, and then by value */
} coarse_part;

/* What every rank needs for the coarse matrix: width, columns, numbers and products, in that
 * order. It is the start of a part. */
enum { HEAD_WIDTH, HEAD_COLUMNS, HEAD_NUMBERS };

static inline int64_t coarse_head_length(int64_t width, int64_t columns) {
    return HEAD_NUMBERS + columns + width * columns;
}

/* Replaces the subdomain's part by one of zeros. */
int coarse_part_make(const fnc_solution *solution, const fnc_subdomain *subdomain, int64_t width,
                     int64_t columns, coarse_part *part);

coarse_part coarse_part_of(const fnc_solution *solution, const fnc_subdomain *subdomain);

/* Adds Z^T (now - before) to `width` sums. */
void coarse_part_restrict(const coarse_part *part, const fnc_subdomain *subdomain,
                          const fnc_solution *now, const fnc_solution *before, double *sums);

/* Adds the responses to the owned points. The amounts are by column number. */
void coarse_part_respond(const coarse_part *part, const fnc_subdomain *subdomain,
                         const double *amounts, const fnc_solution *solution);

#endif
