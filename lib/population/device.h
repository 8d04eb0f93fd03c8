/* A block's step on a device. Only markers and the list of survivors cross to the host. */
#ifndef FNC_DEVICE_H
#define FNC_DEVICE_H

#include "codelets/walkers.h"
#include "lib/base/error.h"

#ifdef HAVE_OPENCL
/* Checks the options' variant, if there is one, and sets the model's devices and their functions.
 * What it sets `variant` to is for the caller to free. */
int population_use_variant(population_model *model, const fnc_population_options *options);
#else
#define population_use_variant(model, options) refuse_variant((options)->opencl)
#endif

#endif
