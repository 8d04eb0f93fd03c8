#ifndef APPS_BOUSSINESQ_PICTURES_H
#define APPS_BOUSSINESQ_PICTURES_H

#include "apps/common/report/gallery.h"
#include "scene.h"

#define BOUSSINESQ_PICTURE_FILES                                                                   \
    PICTURE_FILES("heights"), PICTURE_FILES("arrival"), ANIMATION_FILES("waves"),                  \
        PICTURE_FILES("gauges"), REPORT_FILE

enum { GAUGES_DRAWN = 12 };

/* From the finished fields.nc and gauges.csv. */
void boussinesq_draw(run_context *run, const wave_request *request, const wave_scene *scene,
                     int64_t steps);

#endif
