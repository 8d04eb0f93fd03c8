/* Gives an open sweep the outputs that an earlier run saved, as their inputs are submitted again.
 */
#ifndef FNC_REPLAY_H
#define FNC_REPLAY_H

#include "lib/base/slice.h"
#include "lib/sweep/collector.h"

/* All zero has nothing. */
typedef struct replay {
    output_store saved;
    fnc_slice fingerprints; /* a word for each input */
} replay;

/* Takes over what collector_resume has put in the collector. */
int replay_open(replay *earlier, const checkpoint *store, collector *outputs);
void replay_close(replay *earlier);

/* For each index in turn. Adds its saved output to the collector if there is one, and otherwise
 * notes the input in the journal. */
int replay_input(replay *earlier, collector *outputs, int64_t index, const void *input, size_t size,
                 bool *was_saved);

#endif
