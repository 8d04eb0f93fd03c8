#include "lib/process/hosts.h"

#include "lib/base/error.h"
#include "lib/base/variables.h"
#include "lib/process/cores.h"

#include <errno.h>
#include <starpu_config.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct machine {
    int cores, threads_per_core;
} machine;

static int look_at_machine(machine *here) {
    environment_loan loan = {0};
    environment_spare_hwloc(&loan);
    hwloc_topology_t topology = NULL;
    hwloc_cpuset_t given = hwloc_bitmap_alloc();
    int status = cores_load(&topology, given);
    environment_restore(&loan);
    if (status == FNC_OK) {
        int cores = cores_count(topology, given);
        *here = (machine){cores_owned(topology, given),
                          cores > 0 ? hwloc_bitmap_weight(given) / cores : 1};
    }
    if (topology)
        hwloc_topology_destroy(topology);
    hwloc_bitmap_free(given);
    return status;
}

static int64_t ranks_for(int64_t mode, int64_t cores) {
    if (mode == FNC_LAUNCH_PER_HOST)
        return 1;
    return mode == FNC_LAUNCH_FOR_THREADS ? (cores - 1) / STARPU_MAXCPUS + 1 : cores;
}

static int read_host_file(host_plan *plan, const char *path) {
    word_array all = {0};
    int status =
        words_read(&all, path, '\n')
            ? FNC_OK
            : fail(FNC_ERROR_ARGUMENT, "cannot read the host file %s: %s", path, strerror(errno));
    for (int i = 0; i < all.count; i++) {
        const char *line = all.words[i];
        line += strncmp(line, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
        line += strspn(line, " \t");
        int length = (int)strcspn(line, "#\r");
        if (length > 0)
            words_add(&plan->lines, "%.*s", length, line);
    }
    words_free(&all);
    return status || plan->lines.count > 0
               ? status
               : fail(FNC_ERROR_ARGUMENT, "the host file %s names no host", path);
}

/* A step, such as `srun -n1`, has only its own resources. Slurm numbers the batch script and an
 * interactive shell as steps too, but with huge numbers. */
static bool has_several_nodes(void) {
    return variable_count("SLURM_JOB_NUM_NODES") > 1 && variable_count("SLURM_STEP_ID") < 0 &&
           variable_text("SLURM_JOB_CPUS_PER_NODE");
}

/* Reads the next number of a list such as "72(x2),36". */
static long next_cpu_count(char **list, long *count, long *repeats) {
    if (*repeats == 0 && **list) {
        *count = strtol(*list, list, 10);
        *repeats = strncmp(*list, "(x", 2) == 0 ? strtol(*list + 2, list, 10) : 1;
        *list += strspn(*list, "),");
    }
    *repeats -= *repeats > 0;
    return *count;
}

static int read_allocation(host_plan *plan, const fnc_launch_options *options, machine here) {
    FILE *names = popen("scontrol show hostnames", "re");
    char name[256], *cpu_list = (char *)variable_text("SLURM_JOB_CPUS_PER_NODE");
    int64_t wanted = options->most_cores > 0 ? options->most_cores : INT64_MAX;
    for (long cpus = 1, repeats = 0; names && fscanf(names, "%255s", name) == 1;) {
        int64_t cores =
            (next_cpu_count(&cpu_list, &cpus, &repeats) - 1) / here.threads_per_core + 1;
        cores = cores < wanted ? cores : wanted;
        wanted -= cores;
        if (cores > 0)
            words_add(&plan->lines, "%s slots=%ld", name, (long)ranks_for(options->mode, cores));
    }
    if (!names || pclose(names) != 0 || plan->lines.count == 0)
        return fail(FNC_ERROR_SYSTEM, "`scontrol show hostnames` did not list the job's nodes");
    return FNC_OK;
}

int hosts_plan(host_plan *plan, const fnc_launch_options *options) {
    *plan = (host_plan){.ranks = options->ranks,
                        .rank_per_core = options->mode <= FNC_LAUNCH_PER_CORE && !options->ranks};
    if (options->hostfile)
        return read_host_file(plan, options->hostfile);
    machine here;
    TRY(look_at_machine(&here));
    int64_t cores = options->workers > 0 ? options->workers : here.cores;
    bool fits_here = options->most_cores > 0 && options->most_cores <= cores;
    if (has_several_nodes() && !fits_here && options->workers == 0)
        return read_allocation(plan, options, here);
    if (plan->ranks == 0)
        plan->ranks =
            ranks_for(options->mode, fits_here && !options->workers ? options->most_cores : cores);
    return FNC_OK;
}

void hosts_free(host_plan *plan) {
    words_free(&plan->lines);
}

void hosts_drop(host_plan *plan, int host) {
    word_array *lines = &plan->lines;
    plan->ranks -= plan->ranks / lines->count;
    free(lines->words[host]);
    memmove(lines->words + host, lines->words + host + 1, (lines->count-- - host) * sizeof(char *));
}
