/* The ideal-point model, run in parallel: one chain for each func evaluation. */
#ifndef IDEALPOINT_CHAINS_H
#define IDEALPOINT_CHAINS_H

#include "apps/common/simd/kernel.h"
#include "model/mixing.h"
#include "model/posterior.h"
#include "model/settings.h"
#include "model/simulate.h"
#include "model/vote_matrix.h"

#include <funcentric.h>

typedef struct chains_options {
    fnc_progress_fn *progress; /* counts chains; may be NULL */
    void *progress_user;
    const char *checkpoint_folder; /* may be NULL */
    fnc_checkpoint_options checkpoint;
    /* NULL runs the settings' iterations alone. Otherwise the chains go on until they have mixed,
     * and this is called on rank 0 before each further stretch. */
    void (*going_on)(void *progress_user, const mixing *points, int64_t done, int64_t next);
    int64_t resumed_iterations; /* set on rank 0: those that chains took from a saved state */
} chains_options;

/* Collective; all ranks pass the same votes and resolved settings. Runs the chains, then aligns
 * and summarises their draws. Rank 0 gets the result and the other ranks a zeroed one; release
 * either with posterior_free. The settings get the iterations that were run. Returns an
 * fnc_status. */
int run_chains(fnc_runtime *runtime, const vote_matrix *matrix, sampler_settings *settings,
               chains_options *how, posterior *result);

#endif
