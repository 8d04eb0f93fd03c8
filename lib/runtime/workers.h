/* StarPU's workers. The calling thread is CPU worker 0: callbacks that are not thread-safe get
 * the thread they expect, and no thread spins beside a worker on its core. */
#ifndef FNC_WORKERS_H
#define FNC_WORKERS_H

#include "lib/runtime/runtime.h"

#include <starpu.h>

/* Whether StarPU will find an OpenCL device that the run may use. */
bool devices_are_present(const fnc_runtime *runtime);

/* Collective. Starts StarPU and StarPU-MPI with the workers asleep. */
int workers_start(fnc_runtime *runtime, int workers);
void workers_stop(fnc_runtime *runtime);

/* Idle workers spin, so they sleep whenever there is nothing for them. A sleeping worker first
 * finishes its task; the calling thread can always work. Not for two threads at once. */
void workers_set_awake(fnc_runtime *runtime, bool awake);

/* Submits a task of the codelet: for any worker, or for the calling thread alone. */
int workers_submit(struct starpu_task *task, bool any_worker);

/* One turn of worker 0: it fetches a task, or runs the one that it fetched last turn. */
void workers_take_turn(void);

#endif
