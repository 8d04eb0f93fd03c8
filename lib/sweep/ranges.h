/* A set of input indices, kept as sorted ranges. */
#ifndef FNC_RANGES_H
#define FNC_RANGES_H

#include <stddef.h>
#include <stdint.h>

typedef struct index_range {
    int64_t first, count;
} index_range;

/* All zero is the empty set. */
typedef struct range_set {
    index_range *ranges;
    size_t length, capacity;
    int64_t total;
} range_set;

/* The range must not overlap the set. */
int range_set_add(range_set *set, index_range range);

/* These remove and return up to `most` consecutive indices from one end. */
index_range range_set_take_lowest(range_set *set, int64_t most);
index_range range_set_take_highest(range_set *set, int64_t most);

void range_set_free(range_set *set);

#endif
