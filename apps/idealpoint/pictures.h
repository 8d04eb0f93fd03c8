#ifndef APPS_IDEALPOINT_PICTURES_H
#define APPS_IDEALPOINT_PICTURES_H

#include "apps/common/report/gallery.h"
#include "chamber.h"
#include "model/posterior.h"

#define IDEALPOINT_PICTURE_FILES                                                                   \
    PICTURE_FILES("members"), PICTURE_FILES("plane"), PICTURE_FILES("chains"), REPORT_FILE

/* `file` is NULL for a simulated legislature. */
void idealpoint_draw(run_context *run, const char *file, const chamber *house,
                     const sampler_settings *sampler, const posterior *fit);

#endif
