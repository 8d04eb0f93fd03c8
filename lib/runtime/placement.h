/* Which cores this rank's workers run on. */
#ifndef FNC_PLACEMENT_H
#define FNC_PLACEMENT_H

#include "lib/comm/world.h"

#include <hwloc.h>

typedef struct placement {
    world host;
    hwloc_topology_t topology;
    hwloc_cpuset_t given; /* the calling thread's binding before we came */
    hwloc_cpuset_t share; /* the part of it that is this rank's alone; may be empty */
    int share_cores;
    int host_cores; /* those that some launch could use */
    bool unpinned;  /* the host has more ranks than cores, or fewer are ours than we see */
    bool by_hand;   /* the user binds through StarPU's variables */
} placement;

/* Collective. */
int placement_create(placement *place, const world *ranks);
void placement_destroy(placement *place);

/* Sets `cpus` to where `worker` of `workers` belongs. `cores_each` is 0 unless it was asked for. */
void placement_cpus(const placement *place, int worker, int workers, int cores_each,
                    hwloc_cpuset_t cpus);

/* Binds the running thread. A refusal costs speed only, so it is not an error. */
void placement_bind(const placement *place, hwloc_const_cpuset_t cpus);

/* Asks the kernel to let the running thread, and those it starts, interrupt a worker as soon as
 * they wake; or takes that back. Otherwise each message waits for the worker's time slice. */
void placement_wake_promptly(bool promptly);

#endif
