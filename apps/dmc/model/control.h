/* The run at one time step: tuning the trial function, steering the population and keeping the
 * record. Nothing here depends on how many steps are still to come. */
#ifndef APPS_DMC_MODEL_CONTROL_H
#define APPS_DMC_MODEL_CONTROL_H

#include "settings.h"

typedef enum dmc_phase { DMC_TUNING, DMC_VARIATIONAL, DMC_WARMUP, DMC_SAMPLING } dmc_phase;

/* Sums over the walkers and steps of one round of tuning; q is as for DMC_SUM_Q. */
typedef struct dmc_moments {
    double count, e, q[DMC_DIRECTIONS], qq[DMC_DIRECTIONS], eq[DMC_DIRECTIONS];
} dmc_moments;

/* With the walkers and the trace, this is all that carries from step to step. It is plain data,
 * and the same on every rank. */
typedef struct dmc_state {
    double timestep; /* once tuning is over */
    int64_t steps_done, walker_steps;
    dmc_step next;
    dmc_moments tuning;
    double density[DMC_SHELLS + 1];
} dmc_state;

/* One step of the trace. */
typedef struct dmc_record {
    int64_t walkers; /* after branching */
    double weight;   /* of all walkers before it */
    double energy, trial_energy, acceptance;
} dmc_record;

dmc_phase dmc_phase_of(const dmc_settings *settings, int64_t step);

dmc_state dmc_begin(const dmc_settings *settings, double timestep);

/* Takes in the sums of a step that turned `before` walkers into `after`, and plans the next. */
dmc_record dmc_advance(const dmc_settings *settings, dmc_state *state, const double *sums,
                       int64_t before, int64_t after);

#endif
