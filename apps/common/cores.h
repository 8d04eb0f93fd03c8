/* Getting a command onto every core, and telling the user of those that stay idle. */
#ifndef APPS_COMMON_CORES_H
#define APPS_COMMON_CORES_H

#include "run.h"

/* After the prepare step. Returns whether the command should run again as ranks, and how. */
bool cores_need_ranks(run_context *run, const void *state, fnc_launch_options *launch);

/* An fnc_progress_fn for a run_context. It draws the bar, keeps the heartbeat, and names idle
 * cores once. */
int cores_show_progress(void *user, const fnc_progress *progress);

/* On rank 0, unless that has been done or there is nothing to say. */
void cores_explain_idle(run_context *run, double seconds);

#endif
