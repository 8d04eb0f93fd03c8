#ifndef APPS_SWEEP_PICTURES_H
#define APPS_SWEEP_PICTURES_H

#include "apps/common/report/gallery.h"
#include "parallel.h"

#define SWEEP_PICTURE_FILES PICTURE_FILES("outputs"), REPORT_FILE

void sweep_draw(run_context *run, sweep_problem *problem);

#endif
