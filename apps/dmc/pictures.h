#ifndef APPS_DMC_PICTURES_H
#define APPS_DMC_PICTURES_H

#include "apps/common/report/gallery.h"
#include "model/estimate.h"
#include "parallel.h"

#define DMC_PICTURE_FILES                                                                          \
    PICTURE_FILES("trace"), PICTURE_FILES("reblocking"), PICTURE_FILES("timesteps"),               \
        PICTURE_FILES("density"), REPORT_FILE

/* There is a series and an estimate for each time step. */
void dmc_draw(run_context *run, const dmc_series *series, const dmc_estimate *estimates,
              const dmc_limit *limit);

#endif
