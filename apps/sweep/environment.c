#include "environment.h"

#include <funcentric.h>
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

char **environment_for_cases(bool in_other_folder) {
    size_t count = 0;
    while (environ[count])
        count++;
    char **kept = calloc(count + 2, sizeof *kept), **next = kept;
    bool launched = fnc_launched_rank() >= 0 || getenv("SLURM_STEP_ID");
    for (size_t i = 0; kept && i < count; i++)
        if (!(launched && is_from_launcher(environ[i])) &&
            !(in_other_folder && starts_with(environ[i], "PWD=")))
            *next++ = environ[i];
    /* A case that is itself a funcentric program must not spread over the whole job. */
    if (kept && !getenv("FUNCENTRIC_NO_LAUNCH"))
        *next = "FUNCENTRIC_NO_LAUNCH=1";
    return kept;
}
