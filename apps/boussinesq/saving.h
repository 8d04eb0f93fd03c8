/* The checkpoint of a run: the fields, the counts and the spool. See doc/checkpoint-format.md. */
#ifndef APPS_BOUSSINESQ_SAVING_H
#define APPS_BOUSSINESQ_SAVING_H

#include "recorder.h"

/* What the time loop saves beside the fields. */
typedef struct wave_saved_state {
    int64_t format;
    int64_t continuity_iterations, bernoulli_iterations;
    double initial_volume, initial_displacement;
    uint64_t spool_hash;
} wave_saved_state;

typedef struct wave_saving {
    fnc_time_loop *loop;
    simulation *waves;
    wave_recorder *recorder;
    wave_saved_state loaded;
    bool was_saved;
} wave_saving;

/* Rank 0. A hash of the grid, the sea floor, the first surface and the gauges. */
uint64_t saving_hash_scene(const wave_scene *scene);

/* Collective. Opens the loop, and brings a new simulation and its open recorder to the step that
 * was saved, or records step 0. Call saving_close even after a failure. */
int saving_open(wave_saving *saving, run_context *run, simulation *waves, wave_recorder *recorder);

/* Collective. Returns `status`, which is how the loop ended, or else that of a last save. */
int saving_close(wave_saving *saving, const run_context *run, int status);

#endif
