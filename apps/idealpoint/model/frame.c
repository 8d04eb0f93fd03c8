#include "frame.h"

#include "apps/common/simd/vector.h"

#include <lapacke.h>

static const double NO_ORIGIN[MAX_DIMS] = {0};

/* The sum of (a - origin) (b - origin)' over the points. */
static square cross_products(const float *a, const float *b, const double *origin, int64_t count,
                             int64_t dims) {
    square sums = {0};
    for (int64_t i = 0; i < dims; i++)
        for (int64_t j = 0; j < dims; j++) {
            double sum = 0;
            for (int64_t k = 0; k < count; k++)
                sum += (a[k * dims + i] - origin[i]) * (b[k * dims + j] - origin[j]);
            sums.at[i][j] = sum;
        }
    return sums;
}

frame standard_frame(const float *x, int64_t count, int64_t dims) {
    frame result = {0};
    for (int64_t i = 0; i < dims; i++) {
        double sum = 0;
        for (int64_t k = 0; k < count; k++)
            sum += x[k * dims + i];
        result.origin[i] = sum / (double)count;
    }
    square sums = cross_products(x, x, result.origin, count, dims);
    /* With the covariance U' U (Cholesky), beta goes to U beta and x to U'^-1 x. */
    square *upper = &result.for_beta, *inverse = &result.for_x;
    for (int64_t i = 0; i < dims; i++) {
        inverse->at[i][i] = 1;
        for (int64_t j = i; j < dims; j++) {
            double rest = sums.at[i][j] / (double)(count - 1);
            for (int64_t k = 0; k < i; k++)
                rest -= upper->at[k][i] * upper->at[k][j];
            upper->at[i][j] = i == j ? sqrt(fmax(rest, 1e-20)) : rest / upper->at[i][i];
        }
        for (int64_t j = 0; j <= i; j++) {
            for (int64_t k = j; k < i; k++)
                inverse->at[i][j] -= upper->at[k][i] * inverse->at[k][j];
            inverse->at[i][j] /= upper->at[i][i];
        }
    }
    return result;
}

/* matrix = left' S right, with S falling. No BLAS starts threads for a matrix this small. LAPACK
 * reads our rows as columns, so its U and V' arrive swapped and transposed. */
static void decompose(square matrix, int64_t dims, square *left, square *right) {
    double singular[MAX_DIMS], work[64];
    square columns = {0};
    *left = *right = (square){0};
    lapack_int failed =
        LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, 'A', 'A', (lapack_int)dims, (lapack_int)dims,
                            matrix.at[0], MAX_DIMS, singular, right->at[0], MAX_DIMS, columns.at[0],
                            MAX_DIMS, work, sizeof work / sizeof *work);
    for (int64_t i = 0; i < dims; i++)
        for (int64_t j = 0; j < dims; j++)
            left->at[i][j] = failed ? NAN : columns.at[j][i];
}

frame closest_turn(const float *x, const float *target, int64_t count, int64_t dims) {
    square left, right;
    decompose(cross_products(target, x, NO_ORIGIN, count, dims), dims, &left, &right);
    frame result = {0};
    for (int64_t i = 0; i < dims; i++)
        for (int64_t j = 0; j < dims; j++)
            for (int64_t k = 0; k < dims; k++)
                result.for_x.at[i][j] += left.at[k][i] * right.at[k][j];
    result.for_beta = result.for_x;
    return result;
}

frame principal_turn(const float *points, int64_t count, int64_t dims) {
    frame result = {0};
    decompose(cross_products(points, points, NO_ORIGIN, count, dims), dims, &result.for_x,
              &result.for_beta);
    result.for_beta = result.for_x;
    return result;
}

SIMD_INLINE void map_points(const square *matrix, const double *origin, float *points,
                            int64_t count, int dims) {
    for (float *point = points; point < points + count * dims; point += dims) {
        double mapped[MAX_DIMS] = {0};
        UNROLLED for (int i = 0; i < dims; i++) {
            UNROLLED for (int j = 0; j < dims; j++) {
                mapped[i] += matrix->at[i][j] * (point[j] - origin[j]);
            }
        }
        UNROLLED for (int i = 0; i < dims; i++) {
            point[i] = (float)mapped[i];
        }
    }
}

SIMD_INLINE void reframe(draw_shape shape, int dims, const frame *to, float *draw) {
    float *beta = draw + shape_beta(shape), *alpha = draw + shape_alpha(shape);
    for (int64_t vote = 0; vote < shape.votes; vote++)
        for (int dim = 0; dim < dims; dim++)
            alpha[vote] -= (float)(beta[vote * dims + dim] * to->origin[dim]);
    map_points(&to->for_x, to->origin, draw, shape.members, dims);
    map_points(&to->for_beta, NO_ORIGIN, beta, shape.votes, dims);
}

void reframe_draw(draw_shape shape, const frame *to, float *draw) {
    if (shape.dims == 1)
        reframe(shape, 1, to, draw);
    else if (shape.dims == 2)
        reframe(shape, 2, to, draw);
    else if (shape.dims == 3)
        reframe(shape, 3, to, draw);
    else
        reframe(shape, MAX_DIMS, to, draw);
}

void standardise_draw(draw_shape shape, float *draw) {
    frame standard = standard_frame(draw, shape.members, shape.dims);
    reframe_draw(shape, &standard, draw);
}
