#ifndef APPS_DMC_PARALLEL_H
#define APPS_DMC_PARALLEL_H

#include "model/control.h"

#include <funcentric.h>

/* The run at one time step. */
typedef struct dmc_series {
    const dmc_settings *settings;
    uint64_t seed;
    dmc_state state;
    dmc_record *trace; /* room for every step, or NULL to keep none */
} dmc_series;

/* Collective. */
int dmc_integrate(fnc_runtime *runtime, dmc_series *series, fnc_progress_fn *progress,
                  void *progress_user);

#endif
