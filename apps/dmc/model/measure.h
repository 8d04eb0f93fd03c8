/* What --pure and --condensate measure, every half trap time.
 *
 * Walkers follow psi_0 psi_T, and the number of a walker's distant descendants is psi_0 / psi_T. So
 * the positions that the present walkers' ancestors had follow psi_0^2. That is forward walking. */
#ifndef APPS_DMC_MODEL_MEASURE_H
#define APPS_DMC_MODEL_MEASURE_H

#include "control.h"

/* Histograms of a particle's distance from the centre, of |z|, of its distance from the z axis, and
 * of the distance in a pair. Each has DMC_SHELLS bins, and one for all beyond. */
typedef enum dmc_profile { DMC_DENSITY, DMC_AXIAL, DMC_RADIAL, DMC_PAIR, DMC_PROFILES } dmc_profile;

/* A sample is a row of means over the walkers. The one-body density matrix is in the basis of the
 * trial function's oscillator, with the symmetry of the trap and up to six quanta. */
enum {
    DMC_R2,   /* of one particle */
    DMC_TRAP, /* the potential energy */
    DMC_HISTOGRAMS,
    DMC_MATRIX = DMC_HISTOGRAMS + DMC_PROFILES * (DMC_SHELLS + 1),
    DMC_ORBITALS = 10,
    DMC_SAMPLE_LENGTH = DMC_MATRIX + DMC_ORBITALS * DMC_ORBITALS
};

typedef struct dmc_sample {
    double values[DMC_SAMPLE_LENGTH];
} dmc_sample;

static inline bool dmc_takes_samples(const dmc_settings *settings) {
    return settings->gas.pure || settings->condensate;
}

/* The steps from one sample to the next. */
int64_t dmc_sample_spacing(const dmc_gas *gas, double timestep);

/* Samples are taken at the multiples of the spacing. This counts those before a step. */
int64_t dmc_samples_before(const dmc_settings *settings, double timestep, int64_t step);

double dmc_bin_width(const dmc_gas *gas, const dmc_step *step, dmc_profile profile);

/* After a step's branching, if a sample is due: adds the walkers to its sums. */
void dmc_measure(const dmc_settings *settings, const dmc_state *state, float *walkers,
                 int64_t count, fnc_random *random, double *sums);

#endif
