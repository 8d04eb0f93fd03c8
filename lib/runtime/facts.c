#include "lib/runtime/facts.h"

#include "lib/base/error.h"
#include "lib/base/variables.h"

#include <starpu.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void list_cores(const worker_team *team, char *text, size_t size) {
    hwloc_cpuset_t cpus = hwloc_bitmap_alloc();
    if (!cpus)
        return;
    for (int worker = 0; worker < team->count; worker++)
        hwloc_bitmap_or(cpus, cpus, team->cpus[worker]);
    hwloc_bitmap_list_snprintf(text, size, cpus);
    hwloc_bitmap_free(cpus);
}

static void list_devices(const device_list *devices, char *text, size_t size) {
    for (int device = 0; device < devices->count; device++) {
        size_t used = strlen(text);
        if (devices->share & 1U << device)
            snprintf(text + used, size - used, "%s%s", used ? "; " : "", devices->names[device]);
    }
}

static int64_t smaller(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static rank_facts own_facts(const worker_team *team) {
    const placement *place = team->place;
    rank_facts facts = {
        .workers = team->count, .helpers = team->helpers, .workers_by_hand = team->by_hand};
    gethostname(facts.host, sizeof facts.host - 1);
    list_cores(team, facts.cores, sizeof facts.cores);
    list_devices(&team->devices, facts.devices, sizeof facts.devices);
    int64_t busy[] = {[ON_THREADS] = smaller(team->count, place->share_cores),
                      [ON_ONE_THREAD] = smaller(1, place->share_cores),
                      [IN_HELPERS] = smaller(team->helpers, place->share_cores),
                      [CALLING_STYLES] = place->share_cores};
    world_reduce(&place->host, busy, CALLING_STYLES + 1, MPI_SUM);
    if (place->host.rank > 0)
        return facts;
    facts.host_cores =
        busy[CALLING_STYLES] > place->host_cores ? (int)busy[CALLING_STYLES] : place->host_cores;
    for (int style = 0; style < CALLING_STYLES; style++)
        facts.host_busy_cores[style] = (int)busy[style];
    return facts;
}

static void write_advice(job_facts *job, calling_style style, int hosts, int64_t cores_a_host) {
    char reason[96] = "";
    int64_t ranks = style == IN_HELPERS      ? 1
                    : style == ON_ONE_THREAD ? cores_a_host
                                             : (cores_a_host - 1) / STARPU_MAXCPUS + 1;
    if (style == ON_ONE_THREAD)
        snprintf(reason, sizeof reason,
                 " (callbacks that are not thread-safe need a rank for each core)");
    else if (style == ON_THREADS && cores_a_host > STARPU_MAXCPUS)
        snprintf(reason, sizeof reason, " (this StarPU allows %d workers in a process)",
                 STARPU_MAXCPUS);
    /* mpirun counts Slurm's tasks as its slots, and one task may have many cores. */
    int64_t idle = job->cores - job->used_cores;
    snprintf(
        job->advice, sizeof job->advice,
        "%ld of %ld cores %s idle%s. To use them all, start with: mpirun --bind-to none%s %s%ld%s",
        (long)idle, (long)job->cores, idle == 1 ? "is" : "are", reason,
        variable_text("SLURM_JOB_ID") ? " --oversubscribe" : "",
        hosts == 1 ? "-np " : "--map-by ppr:", (long)ranks, hosts == 1 ? "" : ":node");
}

void facts_note_pattern(job_facts *job, const world *ranks, calling_style style, int64_t units) {
    int hosts = 0, most_cores = 0;
    bool by_hand = false;
    job->cores = job->used_cores = 0;
    job->advice[0] = '\0';
    for (const rank_facts *facts = job->ranks; facts < job->ranks + ranks->size; facts++) {
        by_hand |= facts->workers_by_hand;
        hosts += facts->host_cores > 0;
        job->cores += facts->host_cores;
        job->used_cores += facts->host_busy_cores[style];
        most_cores = facts->host_cores > most_cores ? facts->host_cores : most_cores;
    }
    job->used_cores = smaller(job->used_cores, units);
    /* Ranks outside the communicator may be using the other cores. */
    if (!by_hand && job->used_cores < smaller(job->cores, units) && world_is_whole_job(ranks))
        write_advice(job, style, hosts, smaller(most_cores, units));
}

int facts_gather(job_facts *job, const world *ranks, const worker_team *team) {
    job->ranks = calloc(ranks->size, sizeof *job->ranks);
    TRY(world_agree(ranks, job->ranks ? FNC_OK : out_of_memory()));
    rank_facts mine = own_facts(team);
    world_allgather(ranks, &mine, sizeof mine, job->ranks);
    facts_note_pattern(job, ranks, ON_THREADS, INT64_MAX);
    return FNC_OK;
}
