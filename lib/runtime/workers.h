/* StarPU's workers. The calling thread is CPU worker 0: callbacks that are not thread-safe get
 * the thread they expect, and no thread spins beside a worker on its core. */
#ifndef FNC_WORKERS_H
#define FNC_WORKERS_H

#include "lib/runtime/devices.h"
#include "lib/runtime/placement.h"

#include <pthread.h>
#include <starpu.h>

enum { MOST_HELPERS = 4096 };

typedef struct worker_team {
    /* The plan, which the caller fills in. */
    const placement *place;
    int count;
    int helpers; /* processes for isolated calls, which StarPU's cap on workers does not limit */
    bool by_hand;
    device_list devices;
    bool uses_devices; /* StarPU has workers on them, which it gets only once there is a variant */
    bool devices_only;
    char scheduler[64];

    hwloc_cpuset_t cpus[STARPU_MAXCPUS];
    bool started, awake;
    pthread_mutex_t baton; /* whoever holds it is worker 0 */
    int idle_hook, device_hook;
} worker_team;

/* Collective. Starts StarPU and StarPU-MPI with the workers asleep. */
int workers_start(worker_team *team, world *ranks);
void workers_stop(worker_team *team, world *ranks);

/* Idle workers spin, so they sleep whenever there is nothing for them. A sleeping worker first
 * finishes its task; the calling thread can always work. Not for two threads at once. */
void workers_set_awake(worker_team *team, bool awake);

/* In a helper process, one of `helpers`: moves it to its cores. */
void workers_bind_helper(const worker_team *team, int helper, int helpers, int cores_each);

/* Submits a task of the codelet: for any worker, or for the calling thread alone. */
int workers_submit(struct starpu_task *task, bool any_worker);

/* Makes this thread worker 0 until it gives the baton back. A thread may take it more than once.
 * Without `wait` it returns false if another has it. */
bool workers_take_baton(worker_team *team, bool wait);
void workers_give_baton(worker_team *team);

/* One turn of worker 0: it fetches a task, or runs the one that it fetched last turn. */
void workers_take_turn(void);

#endif
