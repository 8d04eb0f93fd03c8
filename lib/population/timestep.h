/* The part of the default step that a device's step shares. */
#ifndef FNC_TIMESTEP_H
#define FNC_TIMESTEP_H

#include "codelets/walkers.h"

/* Copies and deletes walkers as their markers say. It fails through the block's unit. */
int block_branch(walker_block *block);

#endif
