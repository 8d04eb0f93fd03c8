#include "lib/runtime/bus.h"

#include "lib/base/variables.h"

#include <dlfcn.h>
#include <limits.h>
#include <starpu.h>
#include <stdio.h>
#include <sys/stat.h>

/* What StarPU compares with the machine. It measures after all if they differ. */
typedef struct bus_counts {
    int cores, numa_nodes, cuda, opencl;
} bus_counts;

static int count_cuda_devices(void) {
    int count = 0;
#ifdef STARPU_USE_CUDA
    int (*get_count)(int *) = (int (*)(int *))dlsym(RTLD_DEFAULT, "cudaGetDeviceCount");
    if (!get_count || get_count(&count) != 0)
        return 0;
    count = count < STARPU_MAXCUDADEVS ? count : STARPU_MAXCUDADEVS;
#endif
    return count;
}

static int count_numa_nodes(hwloc_topology_t topology) {
    int count = hwloc_get_nbobjs_by_type(topology, HWLOC_OBJ_NUMANODE);
    if (count < 1 || (STARPU_MINOR_VERSION < 4 && variable_count("STARPU_USE_NUMA") <= 0))
        return 1;
    return count < STARPU_MAXNUMANODES ? count : STARPU_MAXNUMANODES;
}

static void write_counts(FILE *file, const bus_counts *counts) {
    enum { OTHER_KINDS_OF_MEMORY = 5 };
    fprintf(file, "%d\n%d\n%d\n%d\n", counts->cores, counts->numa_nodes, counts->cuda,
            counts->opencl);
    for (int kind = 0; kind < OTHER_KINDS_OF_MEMORY; kind++)
        fputs("0\n", file);
}

/* For each device, the NUMA nodes from the nearest on. */
static void write_affinities(FILE *file, const bus_counts *counts) {
    fputs("# GPU\tNUMA0\t\n", file);
    for (int device = 0; device < counts->cuda + counts->opencl; device++) {
        fprintf(file, "%d\t", device < counts->cuda ? device : device - counts->cuda);
        for (int node = 0; node < counts->numa_nodes; node++)
            fprintf(file, "%d\t", node);
        fputc('\n', file);
    }
}

static void write_matrix(FILE *file, int value) {
    for (int from = 0; from < STARPU_MAXNODES; from++)
        for (int to = 0; to < STARPU_MAXNODES; to++)
            fprintf(file, "%d%s", from == to ? 0 : value, to < STARPU_MAXNODES - 1 ? "\t" : "\t\n");
}

static void write_bandwidths(FILE *file, const bus_counts *counts) {
    enum { MEGABYTES_A_SECOND = 10000 };
    (void)counts;
    write_matrix(file, MEGABYTES_A_SECOND);
}

static void write_latencies(FILE *file, const bus_counts *counts) {
    enum { MICROSECONDS = 10 };
    (void)counts;
    write_matrix(file, MICROSECONDS);
}

bool bus_describe(const char *folder, const void *machine) {
    static const struct {
        const char *ending;
        void (*write)(FILE *file, const bus_counts *counts);
    } files[] = {{"config", write_counts},        {"affinity", write_affinities},
                 {"bandwidth", write_bandwidths}, {"latency", write_latencies},
                 {"platform.xml", NULL},          {"platform.v4.xml", NULL}};
    hwloc_topology_t topology = ((const bus_machine *)machine)->topology;
    int depth = hwloc_get_type_or_below_depth(topology, HWLOC_OBJ_CORE);
    bus_counts counts = {(int)hwloc_get_nbobjs_by_depth(topology, depth),
                         count_numa_nodes(topology), count_cuda_devices(),
                         ((const bus_machine *)machine)->opencl_devices};
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/bus", folder);
    bool whole = mkdir(path, 0700) == 0;
    for (size_t i = 0; whole && i < sizeof files / sizeof *files; i++) {
        snprintf(path, sizeof path, "%s/bus/" BUS_HOST_NAME ".%s", folder, files[i].ending);
        FILE *file = fopen(path, "we");
        if (file && files[i].write)
            files[i].write(file, &counts);
        whole = file && fclose(file) == 0;
    }
    return whole;
}
