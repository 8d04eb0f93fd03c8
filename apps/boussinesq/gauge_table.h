/* gauge_summary.csv: what each gauge saw, found from the finished gauges.csv. */
#ifndef APPS_BOUSSINESQ_GAUGE_TABLE_H
#define APPS_BOUSSINESQ_GAUGE_TABLE_H

#include "scene.h"

#define GAUGE_TABLE "gauge_summary.csv"

/* Writes the table and a closing line for the first gauges, and warns of those not to be trusted.
 * `height` is wave_initial_height. */
int gauge_table_report(run_context *run, const wave_scene *scene, double height);

/* Gives each row of gauges.csv in turn. */
typedef void gauge_row_fn(void *context, double time, const double *heights);
int gauge_rows_read(run_context *run, int64_t gauges, gauge_row_fn *take, void *context);

#endif
