/* A weighted block. These run in its tasks, and fail through its unit. */
#ifndef FNC_WEIGHTS_H
#define FNC_WEIGHTS_H

#include "codelets/walkers.h"

int weights_before_step(walker_block *block);
int weights_after_step(walker_block *block);

/* Finds the largest log-weight, and the weights and their sums on that scale. */
int weights_measure(walker_block *block);

/* Its part of systematic resampling. */
int weights_resample(walker_block *block);

#endif
