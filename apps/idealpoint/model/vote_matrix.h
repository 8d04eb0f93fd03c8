/* Who voted how. */
#ifndef IDEALPOINT_MODEL_VOTE_MATRIX_H
#define IDEALPOINT_MODEL_VOTE_MATRIX_H

#include <stdint.h>

enum { VOTE_NAY = -1, VOTE_MISSING = 0, VOTE_YEA = 1 };

typedef struct vote_matrix {
    int64_t members;
    int64_t votes;
    int8_t *choices; /* [member * votes + vote] */
} vote_matrix;

/* Numbers the groups of members who are linked by votes, from 1 in the order of their first
 * members. A member with no choices has 0. Returns each member's group, to be freed, or NULL. */
int64_t *vote_matrix_groups(const vote_matrix *matrix, int64_t *count);

#endif
