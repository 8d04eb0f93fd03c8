/* The ideal-point model, run in parallel: one chain for each func evaluation. */
#ifndef IDEALPOINT_CHAINS_H
#define IDEALPOINT_CHAINS_H

#include "apps/common/simd/kernel.h"
#include "model/posterior.h"
#include "model/settings.h"
#include "model/simulate.h"
#include "model/vote_matrix.h"

#include <funcentric.h>

/* Collective; all ranks pass the same votes and resolved settings. Runs the chains, then aligns
 * and summarises their draws. Rank 0 gets the result and the other ranks a zeroed one; release
 * either with posterior_free. `progress` may be NULL, and counts chains. Returns an fnc_status. */
int run_chains(fnc_runtime *runtime, const vote_matrix *matrix, const sampler_settings *settings,
               fnc_progress_fn *progress, void *progress_user, posterior *result);

#endif
