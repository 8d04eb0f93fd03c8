/* Running a function on every subdomain, and reducing what they give. */
#ifndef FNC_VISIT_H
#define FNC_VISIT_H

#include "lib/mesh/mesh.h"

/* Runs a job on this rank's subdomains. An error is this rank's alone. */
int decomposition_run(fnc_decomposition *decomposition, struct starpu_codelet *codelets,
                      subdomain_job *job);

/* Collective. Shares the values in the roster's rows, the times, and any rank's error. */
int decomposition_exchange(fnc_decomposition *decomposition, int status);

/* Collective. Runs a function that gives `count` values for each subdomain, unless some rank's
 * `status` is an error. Every rank can then read them all, until the next exchange. */
int decomposition_collect(fnc_decomposition *decomposition, int status, fnc_reduce_fn *function,
                          void *user, int64_t count);

static inline const double *collected_values(const fnc_decomposition *decomposition,
                                             int64_t index) {
    return roster_row(&decomposition->roster, index) + ROW_VALUES;
}

/* Collective. fnc_reduce with no checks. */
int decomposition_reduce(fnc_decomposition *decomposition, fnc_reduce_fn *function, void *user,
                         fnc_reduction operation, int64_t count, double *results);

#endif
