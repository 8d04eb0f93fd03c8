/* The parameters of LANES neighbouring members or votes, one in each lane.
 *
 * A member has the terms (x, -1) and a vote the terms (beta, alpha), so that the mean of a latent
 * value is the dot product of the two. */
#ifndef IDEALPOINT_MODEL_BLOCK_H
#define IDEALPOINT_MODEL_BLOCK_H

#include "apps/common/simd/vector.h"
#include "chain.h"

typedef enum side { MEMBERS, VOTES } side;

typedef struct block {
    side of;
    int64_t first; /* the member or vote in lane 0 */
    int used;      /* the last block may not fill its lanes; the rest hold zeros */
    vfloat terms[MAX_TERMS];
} block;

SIMD_INLINE int64_t side_count(const chain *walk, side of) {
    return of == VOTES ? walk->house->shape.votes : walk->house->shape.members;
}

/* The terms that are parameters. */
SIMD_INLINE int side_unknowns(side of, int dims) {
    return of == VOTES ? dims + 1 : dims;
}

SIMD_INLINE float side_prior_precision(side of) {
    return of == VOTES ? VOTE_PRIOR_PRECISION : MEMBER_PRIOR_PRECISION;
}

SIMD_INLINE float *unknown_at(const chain *walk, int dims, side of, int64_t index, int term) {
    if (term == dims)
        return walk->values + shape_alpha(walk->house->shape) + index;
    return walk->values + (of == VOTES ? shape_beta(walk->house->shape) : 0) + index * dims + term;
}

SIMD_INLINE float term_at(const chain *walk, int dims, side of, int64_t index, int term) {
    return term < side_unknowns(of, dims) ? *unknown_at(walk, dims, of, index, term) : -1;
}

SIMD_INLINE block load_block(const chain *walk, int dims, side of, int64_t first) {
    int64_t left = side_count(walk, of) - first;
    block b = {.of = of, .first = first, .used = left < LANES ? (int)left : LANES};
    UNROLLED for (int k = 0; k <= dims; k++) {
        float lanes[LANES] = {0};
        for (int lane = 0; lane < b.used; lane++)
            lanes[lane] = term_at(walk, dims, of, first + lane, k);
        b.terms[k] = vec_load(lanes);
    }
    return b;
}

SIMD_INLINE void store_block(chain *walk, int dims, const block *b) {
    for (int k = 0; k < side_unknowns(b->of, dims); k++)
        for (int lane = 0; lane < b->used; lane++)
            *unknown_at(walk, dims, b->of, b->first + lane, k) = b->terms[k][lane];
}

#endif
