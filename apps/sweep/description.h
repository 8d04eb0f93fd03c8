/* What a study is, as JSON for its ledger, and in words how it differs from an earlier one. */
#ifndef APPS_SWEEP_DESCRIPTION_H
#define APPS_SWEEP_DESCRIPTION_H

#include "request.h"

/* It takes a reference to `cube_ends`. NULL if memory runs out. */
json_t *description_make(const sweep_request *request, const study *plan, const deck *files,
                         json_t *cube_ends);

/* Fails with what has changed, unless the request's --extend and --retry-failed allow it. */
int description_compare(json_t *earlier, json_t *now, const sweep_request *request,
                        run_context *run);

#endif
