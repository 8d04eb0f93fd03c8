#ifndef APPS_DMC_REPORT_H
#define APPS_DMC_REPORT_H

#include "apps/common/run.h"
#include "parallel.h"

/* Writes the tables, the summary, the warnings and the closing lines. There is one series for each
 * time step of the settings. */
int dmc_report(run_context *run, const dmc_settings *settings, const dmc_series *series);

/* Particles per volume. */
double dmc_shell_density(const dmc_series *series, int shell);

#endif
