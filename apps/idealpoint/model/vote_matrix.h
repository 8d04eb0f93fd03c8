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

#endif
