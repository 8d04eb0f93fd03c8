/* From a run's records to estimates, with error bars, of all but the total energy. */
#ifndef APPS_DMC_MODEL_PROPERTIES_H
#define APPS_DMC_MODEL_PROPERTIES_H

#include "estimate.h"
#include "measure.h"

/* What rank 0 keeps of the run at one time step. */
typedef struct dmc_records {
    dmc_record *trace;     /* for every step */
    double *trap_energies; /* for every step; NaN where it is not known */
    dmc_sample *samples;
} dmc_records;

typedef struct dmc_value {
    double value, error; /* NaN where it was not measured */
} dmc_value;

typedef enum dmc_property {
    DMC_VARIATIONAL_ENERGY,
    DMC_TRAP_ENERGY,
    DMC_KINETIC_ENERGY,
    DMC_MEAN_R2,
    DMC_CONDENSATE,
    DMC_CONDENSATE_MIXED,
    DMC_CONDENSATE_VARIATIONAL,
    DMC_PROPERTIES
} dmc_property;

typedef struct dmc_properties {
    dmc_value values[DMC_PROPERTIES];
    dmc_value histograms[DMC_PROFILES][DMC_SHELLS + 1];
    int64_t samples; /* the fewest behind an estimate that was asked for */
} dmc_properties;

int dmc_estimate_properties(const dmc_settings *settings, const dmc_records *records,
                            const dmc_estimate *energy, dmc_properties *result);

#endif
