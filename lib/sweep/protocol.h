/* The control messages of a sweep. A rank sends a report and rank 0 answers it. Rank 0 never
 * speaks first, so nothing is left in flight at the end. */
#ifndef FNC_PROTOCOL_H
#define FNC_PROTOCOL_H

#include "lib/sweep/control.h"
#include "lib/sweep/ranges.h"

typedef struct sweep_report {
    index_range returned; /* inputs that turned out to be more than the rank can do soon */
    int64_t wanted;       /* inputs it would like */
    int64_t needed;       /* of those, the ones for workers that are idle now */
    int64_t held, slots;
    uint64_t output_bytes; /* packed outputs that it offers */
    double done;           /* calls, whole or in part, whose outputs it keeps for now */
    sweep_ending ending;
    /* It has nothing running and nothing to offer, so the answer can wait until there is news. */
    int32_t idle;
} sweep_report;

typedef struct sweep_answer {
    index_range granted;
    uint64_t input_bytes; /* of an open sweep: the packed inputs, which follow */
    int32_t send_outputs;
    sweep_ending ending;
    int32_t end; /* send no more reports */
} sweep_answer;

/* Messengers sleep between looks: briefly when a message is likely, longer as time passes. */
#define SHORTEST_NAP 50e-6

static inline double longer_nap(double nap) {
    const double longest = 2e-3;
    return 2 * nap < longest ? 2 * nap : longest;
}

#endif
