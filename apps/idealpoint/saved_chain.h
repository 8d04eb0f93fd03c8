/* A chain's output, which is also where its state is put together for a save, so that saving needs
 * no second copy of the draws. See doc/checkpoint-format.md. */
#ifndef IDEALPOINT_SAVED_CHAIN_H
#define IDEALPOINT_SAVED_CHAIN_H

#include "model/chain.h"

/* A part of a run: the iterations after `start`, up to the settings' own. */
typedef struct stretch {
    const sampler_settings *settings;
    draw_shape shape;
    int64_t start;
} stretch;

typedef struct saved_chain {
    int64_t format;
    int64_t iteration;  /* of the state */
    int64_t resumed_at; /* the iteration at which it was last loaded, or 0 */
    /* The stretch's draws so far. The chain's state takes the place of the next. */
    float draws[];
} saved_chain;

/* The draws that the stretch has kept by this iteration. */
int64_t stretch_draws(const stretch *part, int64_t iteration);

size_t saved_chain_size(const stretch *part);

/* Takes a chain at the stretch's start and zeroed `saved` to the call's saved state, if it has one.
 */
int saved_chain_load(saved_chain *saved, fnc_call *call, chain *walk, const stretch *part);

/* Puts the chain's state after its draws, and returns the size of the whole. */
size_t saved_chain_close(saved_chain *saved, const chain *walk, const stretch *part);

/* The state at the end of a finished stretch. NULL for format 1, whose outputs have none. */
const float *saved_chain_last_state(const saved_chain *saved, const stretch *part);

#endif
