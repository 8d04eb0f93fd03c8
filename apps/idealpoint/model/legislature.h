/* What all chains share and none changes: the observed choices and the start values. */
#ifndef IDEALPOINT_MODEL_LEGISLATURE_H
#define IDEALPOINT_MODEL_LEGISLATURE_H

#include "settings.h"

/* The observed choices of each vote, or of each member. A cell is 2 k for a yea and 2 k + 1 for a
 * nay, where k is the member (or the vote). Rows are padded with the first k that does not exist.
 */
typedef struct cell_rows {
    int64_t *first;    /* [row], and one more for the end */
    int32_t *observed; /* [row]: its cells without the padding */
    int32_t *cells;
} cell_rows;

/* The votes are taken a block at a time, one in each lane of the kernel's vectors. A block lists
 * the members who chose on any of its votes. Its observed cells, member by member, are packed into
 * batches of vectors with no gaps. */
enum { BATCH = 4 }; /* vectors; a batch's cells have a bit each in 32 */

typedef struct block_entry {
    int32_t member;
    uint8_t observed; /* a bit for each lane */
    uint8_t cells;    /* how many of those are set */
    uint8_t nays;     /* those that are nays */
} block_entry;

typedef struct vote_blocks {
    int64_t *first; /* [block], and one more for the end */
    block_entry *entries;
    int64_t most_batches; /* of a block */
    uint32_t *nays;       /* [block][batch]: a bit for each cell, from the highest down */
} vote_blocks;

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
    simd_kernel kernel;
    vote_blocks blocks;
    float *start; /* [member][dim] */
} legislature;

/* Returns an fnc_status. Call legislature_free whatever it is. */
int legislature_create(const vote_matrix *matrix, int64_t dims, simd_kernel kernel,
                       legislature *result);

void legislature_free(legislature *house);

/* Fills house->start from the leading eigenvectors of the members' agreement. */
int legislature_find_start(legislature *house, const vote_matrix *matrix);

/* Records that there was no memory for `what`, and returns FNC_ERROR_MEMORY. */
int out_of_memory(const char *what);

#endif
