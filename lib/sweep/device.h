/* A batch of evaluations on a device. Its data are used once, so they come and go in the task. */
#ifndef FNC_SWEEP_DEVICE_H
#define FNC_SWEEP_DEVICE_H

#include "codelets/evaluate.h"
#include "lib/base/error.h"

#ifdef HAVE_OPENCL
/* Checks the options' variant, if there is one, and sets the problem's devices and their function.
 * What it sets `variant` to is for the caller to free. */
int sweep_use_variant(evaluation_problem *problem, const fnc_sweep_options *options);
#else
#define sweep_use_variant(problem, options) refuse_variant((options)->opencl)
#endif

#endif
