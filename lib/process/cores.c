#include "lib/process/cores.h"

#include "lib/base/error.h"
#include "lib/base/variables.h"

hwloc_obj_t cores_next(hwloc_topology_t topology, hwloc_const_cpuset_t cpus, hwloc_obj_t core) {
    int depth = hwloc_get_type_or_below_depth(topology, HWLOC_OBJ_CORE);
    return hwloc_get_next_obj_covering_cpuset_by_depth(topology, cpus, depth, core);
}

int cores_count(hwloc_topology_t topology, hwloc_const_cpuset_t cpus) {
    int count = 0;
    for (hwloc_obj_t core = NULL; (core = cores_next(topology, cpus, core));)
        count++;
    return count;
}

int cores_load(hwloc_topology_t *topology, hwloc_cpuset_t given) {
    if (!given || hwloc_topology_init(topology) != 0)
        return out_of_memory();
    if (hwloc_topology_load(*topology) != 0)
        return fail(FNC_ERROR_SYSTEM, "hwloc could not read this machine's topology");
    hwloc_const_cpuset_t all = hwloc_topology_get_allowed_cpuset(*topology);
    if (hwloc_get_cpubind(*topology, given, HWLOC_CPUBIND_THREAD) != 0 ||
        !hwloc_bitmap_intersects(given, all))
        hwloc_bitmap_copy(given, all);
    hwloc_bitmap_and(given, given, all);
    return FNC_OK;
}

int cores_owned(hwloc_topology_t topology, hwloc_const_cpuset_t cpus) {
    int count = cores_count(topology, cpus), granted = variable_count("SLURM_CPUS_ON_NODE");
    return granted > 0 && granted < count ? granted : count;
}
