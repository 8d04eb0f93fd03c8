/* What a run found, for summary.json and for a person. */
#ifndef APPS_IDEALPOINT_FINDINGS_H
#define APPS_IDEALPOINT_FINDINGS_H

#include "apps/common/run.h"
#include "chamber.h"
#include "model/goodness.h"

/* Fills run->summary and run->closing, and warns if the chains have not mixed. */
int report_findings(run_context *run, const chamber *house, const sampler_settings *sampler,
                    const posterior *fit, goodness overall);

#endif
