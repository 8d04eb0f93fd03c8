/* Tables for moving between a packed list and the lanes of a vector. Each is indexed by a set of
 * lanes, one bit a lane, and serves every kernel. */
#ifndef COMMON_SIMD_LANE_TABLES_H
#define COMMON_SIMD_LANE_TABLES_H

#include "kernel.h"

#include <stdint.h>

typedef struct lane_tables {
    int32_t mask[1 << MAX_LANES][MAX_LANES];   /* -1 in the set's lanes, else 0 */
    int32_t spread[1 << MAX_LANES][MAX_LANES]; /* how many of the set's lanes come before each */
    int32_t list[1 << MAX_LANES][MAX_LANES];   /* the set's lanes in order, then zeros */

    /* The same in a byte a lane, which leaves more of the cache to a kernel's data. */
    uint8_t pack[1 << MAX_LANES][MAX_LANES];   /* as `list`, for vec_pack */
    uint8_t unpack[1 << MAX_LANES][MAX_LANES]; /* 8 + `spread` in the set, else 0: for vec_unpack */
} lane_tables;

void lane_tables_fill(lane_tables *tables);

#endif
