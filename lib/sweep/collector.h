/* A rank's finished outputs, on their way to the journal and to finalize or to rank 0. */
#ifndef FNC_COLLECTOR_H
#define FNC_COLLECTOR_H

#include "lib/sweep/journal.h"

typedef struct collector {
    bool streaming, unordered;
    input_table *submitted; /* of an open sweep: an input is dropped when its output comes */
    /* Counts of calls. On rank 0 they are those of the whole sweep. */
    _Atomic int64_t finished, delivered;
    /* How far, for each worker, evaluation may run ahead of delivery. */
    _Atomic int64_t window;
    pthread_mutex_t lock; /* for the rest */
    output_store held;
    journal journal;
    double bytes_per_call;
} collector;

void collector_open(collector *outputs, bool streaming);
void collector_close(collector *outputs);

/* For rank 0, before any call: takes up what the journal holds, and lists the other inputs. */
int collector_resume(collector *outputs, const checkpoint *store, journal_query query,
                     range_set *missing);

/* The rest is safe on any thread. */

/* Takes over the run's memory, even on failure. */
int collector_add(collector *outputs, output_run run);

/* The same for outputs that the journal already has. */
int collector_add_saved(collector *outputs, output_run run);

/* Notes in the journal which input an open sweep's index stands for. */
int collector_note_input(collector *outputs, int64_t index, uint64_t fingerprint);

/* Removes the run that must be delivered next, if it is there. */
bool collector_take_next(collector *outputs, output_run *run);

/* Removes all that are held. */
output_store collector_take_all(collector *outputs);

typedef struct held_outputs {
    int64_t count;
    size_t packed_size;
} held_outputs;

held_outputs collector_look(collector *outputs);

#endif
