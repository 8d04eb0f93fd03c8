#include "lib/runtime/environment.h"

#include "lib/base/error.h"
#include "lib/base/variables.h"

#include <starpu.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int environment_check(void) {
    static const char *const counts[] = {
        "STARPU_NCPU",           "STARPU_NCPUS",           "STARPU_RESERVE_NCPU",
        "STARPU_NOPENCL",        "STARPU_NCUDA",           "STARPU_OPENCL_ON_CPUS",
        "STARPU_CALIBRATE",      "STARPU_BUS_CALIBRATE",   "STARPU_SILENT",
        "STARPU_WORKERS_NOBIND", "STARPU_WORKERS_GETBIND", "STARPU_MPI_NOBIND",
        "STARPU_PROFILING",      "STARPU_WORKER_STATS",    "STARPU_CATCH_SIGNALS"};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        const char *text = getenv(counts[i]);
        if (text && *text && variable_count(counts[i]) < 0)
            return fail(FNC_ERROR_ARGUMENT, "%s must be a whole number, not \"%s\"", counts[i],
                        text);
    }
    return FNC_OK;
}

const char *fnc_scheduler_choice(int64_t index) {
    for (struct starpu_sched_policy **policy = starpu_sched_get_predefined_policies(); *policy;
         policy++)
        if (index-- == 0)
            return (*policy)->policy_name;
    return NULL;
}

int environment_scheduler(char *name, size_t size, bool has_devices) {
    const char *wanted = getenv("STARPU_SCHED");
    /* One shared queue: no task waits behind a long call while another worker is free. Unlike
     * workers need a policy that knows their speeds and where the data are. */
    snprintf(name, size, "%s", wanted && *wanted ? wanted : has_devices ? "dmda" : "eager");
    char choices[MESSAGE_SIZE / 2] = "";
    const char *choice;
    for (int i = 0; (choice = fnc_scheduler_choice(i)); i++) {
        if (strcmp(choice, name) == 0)
            return FNC_OK;
        size_t used = strlen(choices);
        snprintf(choices + used, sizeof choices - used, "%s%s", i ? ", " : "", choice);
    }
    return fail(FNC_ERROR_ARGUMENT, "STARPU_SCHED=%s is not a scheduler. The choices are: %s", name,
                choices);
}
