/* What all chains share and none changes: the observed choices and the start values. */
#ifndef IDEALPOINT_MODEL_LEGISLATURE_H
#define IDEALPOINT_MODEL_LEGISLATURE_H

#include "vote_matrix.h"

enum { ROW_PADDING = 8 }; /* a multiple of every kernel's vector length */

/* The observed choices of each vote, or of each member. A cell is 2 k for a yea and 2 k + 1 for a
 * nay, where k is the member (or the vote). Rows are padded with the first k that does not exist.
 */
typedef struct cell_rows {
    int64_t *first;    /* [row], and one more for the end */
    int32_t *observed; /* [row]: its cells without the padding */
    int32_t *cells;
} cell_rows;

/* How the numbers of one draw are laid out: x[member][dim], beta[vote][dim], alpha[vote]. */
typedef struct draw_shape {
    int64_t members, votes, dims;
} draw_shape;

static inline int64_t shape_beta(draw_shape shape) {
    return shape.members * shape.dims;
}

static inline int64_t shape_alpha(draw_shape shape) {
    return (shape.members + shape.votes) * shape.dims;
}

static inline int64_t shape_parameters(draw_shape shape) {
    return shape_alpha(shape) + shape.votes;
}

typedef struct legislature {
    draw_shape shape;
    cell_rows by_vote, by_member;
    float *start; /* [member][dim] */
} legislature;

/* Returns an fnc_status. Call legislature_free whatever it is. */
int legislature_create(const vote_matrix *matrix, int64_t dims, legislature *result);

void legislature_free(legislature *house);

/* Fills house->start from the leading eigenvectors of the members' agreement. */
int legislature_find_start(legislature *house);

/* Records that there was no memory for `what`, and returns FNC_ERROR_MEMORY. */
int out_of_memory(const char *what);

#endif
