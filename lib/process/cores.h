/* Counting cores, and which of them a job owns. */
#ifndef FNC_CORES_H
#define FNC_CORES_H

#include <hwloc.h>

/* The next core that has a processor in `cpus`. */
hwloc_obj_t cores_next(hwloc_topology_t topology, hwloc_const_cpuset_t cpus, hwloc_obj_t core);
int cores_count(hwloc_topology_t topology, hwloc_const_cpuset_t cpus);

/* Loads the topology, and sets `given` to the calling thread's binding. */
int cores_load(hwloc_topology_t *topology, hwloc_cpuset_t given);

/* The cores in `cpus`, but no more than Slurm has granted on this host: it may not bind at all. */
int cores_owned(hwloc_topology_t topology, hwloc_const_cpuset_t cpus);

#endif
