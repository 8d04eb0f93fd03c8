/* Finished outputs, kept in input order as the runs that tasks produced. */
#ifndef FNC_OUTPUTS_H
#define FNC_OUTPUTS_H

#include "codelets/evaluate.h"

typedef struct output_run {
    int64_t first;
    records outputs;
    const char
        *journaled; /* if not NULL the outputs are still there, and only their count is set */
} output_run;

/* All zero is an empty store. */
typedef struct output_store {
    output_run *runs;
    size_t length, capacity, taken; /* the memory starts `taken` runs before the first */
    int64_t count;
    size_t packed_size;
} output_store;

struct fnc_outputs {
    const output_run *runs;
    size_t length;
    int64_t first, count;
    const fnc_inputs *inputs;
    /* The run of the last look-up, since most go in order. finalize may have threads of its own. */
    atomic_size_t *last_run;
};

/* Takes over the run's memory, even on failure. */
int output_store_add(output_store *store, output_run run);

/* Removes the first run if it starts at `first`. */
bool output_store_take(output_store *store, int64_t first, output_run *run);

/* Writes packed_size bytes. */
void output_store_pack(const output_store *store, char *packed);

/* Reads one run of a packed store. Returns the start of the next, or NULL without memory. */
const char *output_run_unpack(output_run *run, const char *packed);

void output_store_free(output_store *store);

#endif
