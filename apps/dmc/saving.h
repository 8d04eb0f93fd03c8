/* What a run carries beside its walkers: the state and the trace. See doc/checkpoint-format.md. */
#ifndef APPS_DMC_SAVING_H
#define APPS_DMC_SAVING_H

#include "apps/common/run.h"
#include "parallel.h"

extern const resume_rules dmc_resume_rules;

/* Gives the series numbered `index` a checkpoint of its own, unless the run has none. */
void dmc_use_checkpoint(dmc_series *series, int index, const run_checkpoint *saving);

#endif
