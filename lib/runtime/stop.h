/* Requests to stop early. */
#ifndef FNC_STOP_H
#define FNC_STOP_H

#include "lib/runtime/runtime.h"

/* Whether this rank was asked to stop, or has run out of time. Safe on any thread. */
bool stop_is_requested(const fnc_runtime *runtime);

/* Uses the request up, on all ranks, and returns FNC_STOPPED. */
int stop_heed(int64_t done, int64_t total, const char *units, bool saved);

#endif
