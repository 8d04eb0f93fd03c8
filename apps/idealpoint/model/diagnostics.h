/* The summary of one parameter's draws. R-hat and the effective sample size are those of Vehtari,
 * Gelman, Simpson, Carpenter and Buerkner (2021), as R's posterior package computes them. */
#ifndef IDEALPOINT_MODEL_DIAGNOSTICS_H
#define IDEALPOINT_MODEL_DIAGNOSTICS_H

#include "posterior.h"

typedef struct diagnostics diagnostics;

/* Room for summarising parameters of this shape one after another; NULL if memory runs out. */
diagnostics *diagnostics_create(int64_t chains, int64_t draws);

void diagnostics_free(diagnostics *d);

/* `values` is [chain][draw]. */
parameter_summary diagnostics_summarise(diagnostics *d, const float *values);

#endif
