/* A chain's output, which is also where its state is put together for a save, so that saving needs
 * no second copy of the draws. See doc/checkpoint-format.md. */
#ifndef IDEALPOINT_SAVED_CHAIN_H
#define IDEALPOINT_SAVED_CHAIN_H

#include "model/chain.h"

typedef struct saved_chain {
    int64_t format;
    int64_t iteration;  /* at the last save */
    int64_t resumed_at; /* the iteration at which it was last loaded, or 0 */
    /* The draws so far. In a save, the chain's present values take the place of the next draw. */
    float draws[];
} saved_chain;

size_t saved_chain_size(draw_shape shape, const sampler_settings *settings);

/* Takes a new chain and zeroed `saved` to the call's saved state, if it has one. */
int saved_chain_load(saved_chain *saved, fnc_call *call, chain *walk,
                     const sampler_settings *settings);

int saved_chain_save(saved_chain *saved, fnc_call *call, const chain *walk,
                     const sampler_settings *settings);

#endif
