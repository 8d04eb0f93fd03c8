/* On rank 0: the ranks that are set aside, and the waiting inputs that avoid certain ranks. */
#ifndef FNC_AVOIDANCE_H
#define FNC_AVOIDANCE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct avoiding_input {
    struct avoiding_input *next;
    int64_t index;
    bool avoids[]; /* for each rank */
} avoiding_input;

/* With only `ranks` set, nothing is avoided. */
typedef struct avoidance {
    int ranks;
    bool *is_aside;
    avoiding_input *first, *last;
} avoidance;

int avoidance_add(avoidance *rules, int64_t index, const int64_t *ranks, int64_t count);
int avoidance_set_aside(avoidance *rules, int64_t rank);
void avoidance_free(avoidance *rules);

static inline bool avoidance_is_aside(const avoidance *rules, int rank) {
    return rules->is_aside && rules->is_aside[rank];
}

/* The first input that the rank may have, or -1. */
int64_t avoidance_next(avoidance *rules, int rank, bool removes);

#endif
