/* From traces to energies with error bars. */
#ifndef APPS_DMC_MODEL_ESTIMATE_H
#define APPS_DMC_MODEL_ESTIMATE_H

#include "control.h"

enum { DMC_MOST_LEVELS = 50 };

typedef struct dmc_mean {
    double value, error; /* the error is NaN for a single step */
    int64_t block_steps; /* the length of the blocks behind the error */
    bool too_short;      /* for the error to be trusted */
    int levels;
    double level_errors[DMC_MOST_LEVELS]; /* from blocks of 1, 2, 4... steps */
} dmc_mean;

typedef struct dmc_estimate {
    double timestep;
    dmc_mean energy;
    double population_bias; /* what steering the population would have added to the energy */
    double effective_share; /* of the steps, once they are weighted to remove that */
    double acceptance;
} dmc_estimate;

typedef struct dmc_limit {
    double energy, error;
    int power;          /* the fit is E + slope timestep^power */
    double chi_squared; /* with two degrees of freedom fewer than there are time steps */
    double slope;
} dmc_limit;

/* The weighted mean of a correlated series. Overwrites `values`. */
dmc_mean dmc_reblock(double *values, const double *weights, int64_t count);

/* Steering feeds a population whose energy happens to be high, which biases a mean by an amount of
 * order 1 / walkers. Weighting each sampled step by prod exp(-t E_T), over the steps that the
 * walkers still remember and `further_time` more, undoes it. Those reach back into the warm-up. */
void dmc_undo_steering(const dmc_settings *settings, double timestep, const dmc_record *sampled,
                       double further_time, double *weights);

/* `trace` has every step of every phase. */
int dmc_estimate_energy(const dmc_settings *settings, double timestep, const dmc_record *trace,
                        dmc_estimate *estimate);

/* To a time step of zero, from independent estimates. A single one is returned as it is. */
dmc_limit dmc_extrapolate(const dmc_gas *gas, const dmc_estimate *estimates, int count);

#endif
