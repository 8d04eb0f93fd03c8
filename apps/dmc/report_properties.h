/* The results beside the total energy. */
#ifndef APPS_DMC_REPORT_PROPERTIES_H
#define APPS_DMC_REPORT_PROPERTIES_H

#include "apps/common/run.h"
#include "parallel.h"

/* To two digits of the error. */
void dmc_print_value(FILE *stream, double value, double error);

/* Adds to the summary, its `timesteps` and the closing lines, and writes pure.csv. There is a
 * series and an estimate for each time step. A warning clears *reliable. */
int dmc_report_properties(run_context *run, const dmc_series *series, const dmc_estimate *estimates,
                          bool *reliable);

#endif
