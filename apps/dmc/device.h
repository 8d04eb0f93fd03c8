#ifndef APPS_DMC_DEVICE_H
#define APPS_DMC_DEVICE_H

#include "apps/common/run.h"

/* Collective. The OpenCL variant of a step, whose `user` is a dmc_series. It lasts as long as the
 * runtime. It is NULL if no rank has a device that can run it. */
int dmc_build_variant(run_context *run, const fnc_opencl_walkers **result);

#endif
