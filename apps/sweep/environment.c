#include "environment.h"

#include <funcentric.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Open MPI's settings have no mark of who made them. These describe the job or its launch; the
 * others, such as the choice of network, are the user's and stay. */
static const char *const launch_settings[] = {"ess",
                                              "orte_",
                                              "prte_",
                                              "pmix",
                                              "plm",
                                              "rmaps_",
                                              "hwloc_base_",
                                              "initial_wdir",
                                              "num_procs",
                                              "cpu_type",
                                              "mpi_oversubscribe",
                                              "mpi_yield_when_idle",
                                              "shmem_RUNTIME_QUERY_hint",
                                              NULL};

static const char *const launcher_prefixes[] = {"OMPI_",
                                                "PMIX_",
                                                "PMI_",
                                                "ORTE_",
                                                "PRTE_",
                                                "HYDRA_",
                                                "HYDI_",
                                                "MPI_LOCAL",
                                                "SLURM_STEP",
                                                "SLURM_PMI",
                                                "SLURM_SRUN_",
                                                "SLURM_MPI_TYPE=",
                                                "SLURM_PROCID=",
                                                "SLURM_LOCALID=",
                                                "SLURM_GTIDS=",
                                                "FUNCENTRIC_LAUNCH",
                                                NULL};

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

static bool starts_with_any(const char *text, const char *const *prefixes) {
    while (*prefixes && !starts_with(text, *prefixes))
        prefixes++;
    return *prefixes != NULL;
}

static bool is_from_launcher(const char *variable) {
    if (starts_with(variable, "OMPI_MCA_"))
        return starts_with_any(variable + strlen("OMPI_MCA_"), launch_settings);
    return starts_with_any(variable, launcher_prefixes) &&
           !starts_with(variable, "OMPI_ALLOW_RUN_AS_ROOT");
}

static void add_unless_set(char **list, char *variable) {
    size_t length = strcspn(variable, "=") + 1;
    while (*list && strncmp(*list, variable, length) != 0)
        list++;
    *list = *list ? *list : variable;
}

char **environment_for_cases(bool in_other_folder, int64_t threads) {
    enum { MOST_ADDED = 4, THREADS_ROOM = 48 };
    size_t count = MOST_ADDED + 1;
    for (char **variable = environ; *variable; variable++)
        count++;
    char **kept = calloc(1, count * sizeof *kept + THREADS_ROOM), **next = kept;
    if (!kept)
        return NULL;
    bool launched = fnc_launched_rank() >= 0 || getenv("SLURM_STEP_ID");
    for (char **variable = environ; *variable; variable++)
        if (!(launched && is_from_launcher(*variable)) &&
            !(in_other_folder && starts_with(*variable, "PWD=")) &&
            !(threads > 0 && starts_with(*variable, "OMP_NUM_THREADS=")))
            *next++ = *variable;
    if (threads > 0)
        snprintf(*next = (char *)(kept + count), THREADS_ROOM, "OMP_NUM_THREADS=%" PRId64, threads);
    /* A case that is itself a funcentric program must not spread over the whole job. */
    add_unless_set(kept, "FUNCENTRIC_NO_LAUNCH=1");
    /* Each case's mpirun would bind its ranks from core 0 on. Unbound, they keep the case's cores.
     */
    add_unless_set(kept, "OMPI_MCA_hwloc_base_binding_policy=none");
    add_unless_set(kept, "PRTE_MCA_hwloc_default_binding_policy=none");
    return kept;
}
