/* The latent values: z ~ N(beta . x - alpha, 1), given z > 0 for a yea and z < 0 for a nay. Their
 * means are packed into full vectors first, so that only observed cells cost a draw. */
#ifndef IDEALPOINT_MODEL_LATENT_H
#define IDEALPOINT_MODEL_LATENT_H

#include "apps/common/simd/vector_pack.h"
#include "chain.h"
#include "truncated.h"

/* The cells of one block of votes. */
typedef struct block_cells {
    const block_entry *entries, *end;
    const uint32_t *nays; /* [batch] */
} block_cells;

/* Fills room->packed with the latent values of a block's observed cells. `terms` are the votes'. */
SIMD_INLINE void draw_latents(const workspace *room, block_cells cells, const float *x, int dims,
                              const vfloat *terms, vector_random *random) {
    const lane_tables *lanes = room->lanes;
    float *next = room->packed;
    IN_FOURS for (const block_entry *entry = cells.entries; entry < cells.end; entry++) {
        size_t count = entry->cells;
        vfloat mean = -terms[dims];
        UNROLLED for (int k = 0; k < dims; k++) {
            mean = vec_fma(terms[k], vec_all(x[(int64_t)entry->member * dims + k]), mean);
        }
        vec_pack(lanes, entry->observed, mean, next);
        next += count;
    }
    memset(next, 0, sizeof(vfloat[BATCH])); /* fills the last batch */
    int64_t batches = (next - room->packed + BATCH * LANES - 1) / (BATCH * LANES);
    draw_truncated(random, batches, cells.nays, room->packed, room->spare);
}

#endif
