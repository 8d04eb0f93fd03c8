/* Stands in for StarPU's measurements of the memory bus.
 *
 * StarPU measures at every start that finds none stored. It then opens every device, whether or not
 * it is to be used, and 1.4 also times every pair of NUMA nodes. Our tasks' own measured times
 * decide where they run, so nominal figures serve as well. */
#ifndef FNC_BUS_H
#define FNC_BUS_H

#include <hwloc.h>
#include <stdbool.h>

/* StarPU must be given this as its host's name. */
#define BUS_HOST_NAME "host"

typedef struct bus_machine {
    hwloc_topology_t topology;
    int opencl_devices;
} bus_machine;

/* Writes StarPU's files for a bus_machine into its folder of performance models. */
bool bus_describe(const char *folder, const void *machine);

#endif
