/* One vote, or one member, as a probit regression on the other side's parameters.
 *
 * A member has the terms (x, -1) and a vote the terms (beta, alpha). A cell's covariates c are the
 * other side's terms, negated for a nay, so the choice that was made has probability
 * Phi(terms . c) in every cell. Padding has c = 0. */
#ifndef IDEALPOINT_MODEL_ROW_H
#define IDEALPOINT_MODEL_ROW_H

#include "chain.h"
#include "gaussian.h"

typedef struct row {
    const int32_t *cells;
    int64_t observed, padded;
    float *covariates[MAX_TERMS]; /* [term][cell] */
    float *means, *latents, *spare;
} row;

SIMD_INLINE int table_stride(int dims) {
    return dims < 4 ? 4 : 8;
}

SIMD_INLINE void get_member(const chain *walk, int dims, int64_t member, double *terms) {
    UNROLLED for (int k = 0; k < dims; k++) {
        terms[k] = walk->values[member * dims + k];
    }
    terms[dims] = -1;
}

SIMD_INLINE void set_member(chain *walk, int dims, int64_t member, const double *terms) {
    UNROLLED for (int k = 0; k < dims; k++) {
        walk->values[member * dims + k] = (float)terms[k];
    }
}

SIMD_INLINE void get_vote(const chain *walk, int dims, int64_t vote, double *terms) {
    get_member(walk, dims, walk->house->shape.members + vote, terms);
    terms[dims] = walk->values[shape_alpha(walk->house->shape) + vote];
}

SIMD_INLINE void set_vote(chain *walk, int dims, int64_t vote, const double *terms) {
    set_member(walk, dims, walk->house->shape.members + vote, terms);
    walk->values[shape_alpha(walk->house->shape) + vote] = (float)terms[dims];
}

/* Lists the covariates of every possible cell: from the votes' terms, or else the members'. */
SIMD_INLINE void fill_table(chain *walk, int dims, bool of_votes) {
    int64_t count = of_votes ? walk->house->shape.votes : walk->house->shape.members;
    int stride = table_stride(dims);
    memset(walk->table, 0, (2 * count + 1) * stride * sizeof(float));
    for (int64_t other = 0; other < count; other++) {
        double terms[MAX_TERMS];
        if (of_votes)
            get_vote(walk, dims, other, terms);
        else
            get_member(walk, dims, other, terms);
        UNROLLED for (int k = 0; k <= dims; k++) {
            walk->table[2 * other * stride + k] = (float)terms[k];
            walk->table[(2 * other + 1) * stride + k] = (float)-terms[k];
        }
    }
}

/* Copies one row's covariates from the table to contiguous arrays, which stay in the cache. */
SIMD_INLINE row gather_row(const chain *walk, int dims, const cell_rows *rows, int64_t index) {
    row r = {.cells = rows->cells + rows->first[index],
             .observed = rows->observed[index],
             .padded = (rows->observed[index] + LANES - 1) / LANES * LANES,
             .means = walk->columns,
             .latents = walk->columns + walk->row_room,
             .spare = walk->columns + 2 * walk->row_room};
    const float *table = walk->table;
    UNROLLED for (int k = 0; k <= dims; k++) {
        r.covariates[k] = walk->columns + (3 + k) * walk->row_room;
    }
    for (int64_t c = 0; c < r.padded; c += LANES) {
        vfloat columns[8];
        UNROLLED for (int k = 0; k <= dims; k += 4) {
            vec_gather_rows(table + k, table_stride(dims), r.cells + c, columns + k);
        }
        UNROLLED for (int k = 0; k <= dims; k++) {
            vec_store(r.covariates[k] + c, columns[k]);
        }
    }
    return r;
}

/* means = terms . c */
SIMD_INLINE void predict_row(const row *r, int dims, const double *terms) {
    vfloat factors[MAX_TERMS];
    UNROLLED for (int k = 0; k <= dims; k++) {
        factors[k] = vec_all((float)terms[k]);
    }
    for (int64_t c = 0; c < r->padded; c += LANES) {
        vfloat mean = factors[0] * vec_load(r->covariates[0] + c);
        UNROLLED for (int k = 1; k <= dims; k++) {
            mean = vec_fma(factors[k], vec_load(r->covariates[k] + c), mean);
        }
        vec_store(r->means + c, mean);
    }
}

/* The normal equations of a row, lane by lane, for its first `size` terms. */
typedef struct row_sums {
    vfloat pull[MAX_TERMS];
    vfloat precision[MAX_TERMS][MAX_TERMS];
} row_sums;

/* pull += response c and precision += weight c c', for the cells from `cell` on. */
SIMD_INLINE void add_cells(row_sums *sums, const row *r, int size, int64_t cell, vfloat response,
                           vfloat weight) {
    UNROLLED for (int i = 0; i < size; i++) {
        vfloat covariate = vec_load(r->covariates[i] + cell);
        sums->pull[i] = vec_fma(response, covariate, sums->pull[i]);
        UNROLLED for (int k = 0; k <= i; k++) {
            sums->precision[i][k] = vec_fma(weight * covariate, vec_load(r->covariates[k] + cell),
                                            sums->precision[i][k]);
        }
    }
}

/* Adds up the lanes, and the prior's precision. The result is not yet factored. */
SIMD_INLINE void total_sums(const row_sums *sums, int size, double prior, gaussian *total) {
    UNROLLED for (int i = 0; i < size; i++) {
        total->centre[i] = vec_sum(sums->pull[i]);
        UNROLLED for (int k = 0; k <= i; k++) {
            total->lower[i][k] = vec_sum(sums->precision[i][k]);
        }
        total->lower[i][i] += prior;
    }
}

#endif
