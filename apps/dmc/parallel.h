#ifndef APPS_DMC_PARALLEL_H
#define APPS_DMC_PARALLEL_H

#include "model/properties.h"

#include <funcentric.h>
#include <limits.h>

/* The run at one time step. */
typedef struct dmc_series {
    const dmc_settings *settings;
    uint64_t seed;
    const fnc_opencl_walkers *opencl; /* see device.h; may be NULL */
    dmc_state state;
    dmc_records kept; /* all NULL except on rank 0 */

    char checkpoint_folder[PATH_MAX + NAME_MAX]; /* "" for none */
    fnc_checkpoint_options checkpoint;
    bool was_saved;
} dmc_series;

/* Collective. */
int dmc_integrate(fnc_runtime *runtime, dmc_series *series, fnc_progress_fn *progress,
                  void *progress_user);

#endif
