#ifndef APPS_SWEEP_FINDINGS_H
#define APPS_SWEEP_FINDINGS_H

#include "parallel.h"

/* Writes results.csv, the summary and the closing lines, and marks the run if cases failed. */
int sweep_report(run_context *run, const sweep_problem *problem);

#endif
