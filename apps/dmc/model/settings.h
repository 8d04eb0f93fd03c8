/* What a run is asked to do. */
#ifndef APPS_DMC_MODEL_SETTINGS_H
#define APPS_DMC_MODEL_SETTINGS_H

#include "walkers.h"

enum { DMC_MOST_TIMESTEPS = 16, DMC_TUNING_ROUNDS = 6 };

typedef struct dmc_timesteps {
    int count;
    double values[DMC_MOST_TIMESTEPS];
} dmc_timesteps;

typedef struct dmc_settings {
    dmc_gas gas;
    int64_t walkers, blocks;
    bool condensate;
    int64_t tuning, variational, warmup, steps; /* the phases at each time step, in order */
    dmc_timesteps timesteps;
} dmc_settings;

/* Chooses whatever is negative or empty, from the problem alone, and checks the whole. */
int dmc_resolve(dmc_settings *settings);

/* The period of the trap's softest direction over 2 pi. Errors decay as exp(-2 time / this). */
double dmc_slowest_time(const dmc_gas *gas);

static inline int64_t dmc_first_branching(const dmc_settings *settings) {
    return settings->tuning + settings->variational;
}

static inline int64_t dmc_first_sampled(const dmc_settings *settings) {
    return dmc_first_branching(settings) + settings->warmup;
}

static inline int64_t dmc_total_steps(const dmc_settings *settings) {
    return dmc_first_sampled(settings) + settings->steps;
}

#endif
