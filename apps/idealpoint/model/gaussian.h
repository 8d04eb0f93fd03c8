/* A normal distribution in a few variables, held as the Cholesky factor L of its precision. In the
 * whitened coordinates w = L' v it has unit variance. LAPACK's call overhead would exceed the work.
 */
#ifndef IDEALPOINT_MODEL_GAUSSIAN_H
#define IDEALPOINT_MODEL_GAUSSIAN_H

#include "apps/common/simd/vector.h"
#include "settings.h"

enum { MAX_TERMS = MAX_DIMS + 1 };

typedef struct gaussian {
    double lower[MAX_TERMS][MAX_TERMS]; /* the precision's lower triangle, then L */
    double centre[MAX_TERMS];           /* precision x mean, then the whitened mean */
    double inverse_diagonal[MAX_TERMS];
} gaussian;

/* v = L^-1 v */
SIMD_INLINE void gaussian_solve(const gaussian *g, int size, double *v) {
    UNROLLED for (int i = 0; i < size; i++) {
        UNROLLED for (int k = 0; k < i; k++) {
            v[i] -= g->lower[i][k] * v[k];
        }
        v[i] *= g->inverse_diagonal[i];
    }
}

/* Takes `lower` and `centre` from their first meaning to their second. */
SIMD_INLINE void gaussian_factor(gaussian *g, int size) {
    UNROLLED for (int j = 0; j < size; j++) {
        UNROLLED for (int i = j; i < size; i++) {
            double rest = g->lower[i][j];
            UNROLLED for (int k = 0; k < j; k++) {
                rest -= g->lower[i][k] * g->lower[j][k];
            }
            if (i == j) {
                g->lower[j][j] = sqrt(rest > 1e-12 ? rest : 1e-12); /* rounding may cross zero */
                g->inverse_diagonal[j] = 1 / g->lower[j][j];
            } else {
                g->lower[i][j] = rest * g->inverse_diagonal[j];
            }
        }
    }
    gaussian_solve(g, size, g->centre);
}

/* v = L' v */
SIMD_INLINE void gaussian_whiten(const gaussian *g, int size, double *v) {
    UNROLLED for (int i = 0; i < size; i++) {
        v[i] *= g->lower[i][i];
        UNROLLED for (int k = i + 1; k < size; k++) {
            v[i] += g->lower[k][i] * v[k];
        }
    }
}

/* v = L'^-1 v */
SIMD_INLINE void gaussian_colour(const gaussian *g, int size, double *v) {
    UNROLLED for (int i = size - 1; i >= 0; i--) {
        UNROLLED for (int k = i + 1; k < size; k++) {
            v[i] -= g->lower[k][i] * v[k];
        }
        v[i] *= g->inverse_diagonal[i];
    }
}

#endif
