/* In each lane, a normal distribution in a few variables, held as the Cholesky factor L of its
 * precision. In the whitened coordinates w = L' v it has unit variance. LAPACK's call overhead
 * would exceed the work.
 */
#ifndef IDEALPOINT_MODEL_GAUSSIAN_H
#define IDEALPOINT_MODEL_GAUSSIAN_H

#include "apps/common/simd/vector.h"
#include "chain.h"

typedef struct gaussian {
    vfloat lower[MAX_TERMS][MAX_TERMS]; /* the precision's lower triangle, then L */
    vfloat centre[MAX_TERMS];           /* precision x mean, then the whitened mean */
    vfloat inverse_diagonal[MAX_TERMS];
} gaussian;

SIMD_INLINE void gaussian_clear(gaussian *g, int size) {
    UNROLLED for (int i = 0; i < size; i++) {
        g->centre[i] = vec_all(0);
        UNROLLED for (int k = 0; k <= i; k++) {
            g->lower[i][k] = vec_all(0);
        }
    }
}

/* v = L^-1 v */
SIMD_INLINE void gaussian_solve(const gaussian *g, int size, vfloat *v) {
    UNROLLED for (int i = 0; i < size; i++) {
        UNROLLED for (int k = 0; k < i; k++) {
            v[i] -= g->lower[i][k] * v[k];
        }
        v[i] *= g->inverse_diagonal[i];
    }
}

/* Adds a prior's precision, and takes `lower` and `centre` from their first meaning to their
 * second. */
SIMD_INLINE void gaussian_factor(gaussian *g, int size, float prior) {
    UNROLLED for (int j = 0; j < size; j++) {
        UNROLLED for (int i = j; i < size; i++) {
            vfloat rest = g->lower[i][j];
            UNROLLED for (int k = 0; k < j; k++) {
                rest -= g->lower[i][k] * g->lower[j][k];
            }
            if (i == j) {
                g->lower[j][j] =
                    vec_sqrt(vec_max(rest, vec_all(0)) + prior); /* rounding may cross 0 */
                g->inverse_diagonal[j] = 1.0F / g->lower[j][j];
            } else {
                g->lower[i][j] = rest * g->inverse_diagonal[j];
            }
        }
    }
    gaussian_solve(g, size, g->centre);
}

/* v = L' v */
SIMD_INLINE void gaussian_whiten(const gaussian *g, int size, vfloat *v) {
    UNROLLED for (int i = 0; i < size; i++) {
        v[i] *= g->lower[i][i];
        UNROLLED for (int k = i + 1; k < size; k++) {
            v[i] += g->lower[k][i] * v[k];
        }
    }
}

/* v = L'^-1 v */
SIMD_INLINE void gaussian_colour(const gaussian *g, int size, vfloat *v) {
    UNROLLED for (int i = size - 1; i >= 0; i--) {
        UNROLLED for (int k = i + 1; k < size; k++) {
            v[i] -= g->lower[k][i] * v[k];
        }
        v[i] *= g->inverse_diagonal[i];
    }
}

#endif
