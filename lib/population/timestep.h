/* The parts of the default step that a device's step and resampling share. */
#ifndef FNC_TIMESTEP_H
#define FNC_TIMESTEP_H

#include "codelets/walkers.h"

/* Copies and deletes walkers as their markers say. It fails through the block's unit. */
int block_branch(walker_block *block);

/* Its two halves: room for a list of the walkers that die or multiply, and carrying that out. */
int block_reserve_branchings(walker_block *block);
int block_apply_branchings(walker_block *block, int64_t listed, int64_t new_count);

/* Whether a ready-made block has a marker other than 1. */
bool block_has_markers(const walker_block *block);

#endif
