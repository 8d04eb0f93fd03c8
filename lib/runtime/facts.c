#include "lib/runtime/facts.h"

#include "lib/base/error.h"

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

static void list_devices(char *text, size_t size) {
    for (int worker = 0; worker < (int)starpu_worker_get_count(); worker++) {
        if (starpu_worker_get_type(worker) == STARPU_CPU_WORKER)
            continue;
        char name[128];
        starpu_worker_get_name(worker, name, sizeof name);
        size_t used = strlen(text);
        snprintf(text + used, size - used, "%s%s", used ? "; " : "", name);
    }
}

static rank_facts own_facts(const worker_team *team) {
    const placement *place = team->place;
    rank_facts facts = {.workers = team->count, .workers_by_hand = team->by_hand};
    gethostname(facts.host, sizeof facts.host - 1);
    list_cores(team, facts.cores, sizeof facts.cores);
    list_devices(facts.devices, sizeof facts.devices);
    int used = team->count < place->share_cores ? team->count : place->share_cores;
    int host_used = (int)world_sum(&place->host, used);
    if (place->host.rank == 0) {
        facts.host_cores = host_used > place->host_cores ? host_used : place->host_cores;
        facts.host_idle_cores = facts.host_cores - host_used;
    }
    return facts;
}

static void write_advice(job_facts *job, const world *ranks) {
    int hosts = 0, cores = 0, idle = 0, most_cores = 0;
    for (int rank = 0; rank < ranks->size; rank++) {
        const rank_facts *facts = &job->ranks[rank];
        if (facts->workers_by_hand)
            return;
        hosts += facts->host_cores > 0;
        cores += facts->host_cores;
        idle += facts->host_idle_cores;
        if (facts->host_cores > most_cores)
            most_cores = facts->host_cores;
    }
    /* Ranks outside the communicator may be using the other cores. */
    if (idle == 0 || !world_is_whole_job(ranks))
        return;
    char reason[64] = "";
    if (most_cores > STARPU_MAXCPUS)
        snprintf(reason, sizeof reason, " (this StarPU allows %d workers in a process)",
                 STARPU_MAXCPUS);
    snprintf(job->advice, sizeof job->advice,
             "%d of %d cores %s idle%s. To use them all, start with: mpirun --bind-to none %s%d%s",
             idle, cores, idle == 1 ? "is" : "are", reason,
             hosts == 1 ? "-np " : "--map-by ppr:", (most_cores - 1) / STARPU_MAXCPUS + 1,
             hosts == 1 ? "" : ":node");
}

int facts_gather(job_facts *job, const world *ranks, const worker_team *team) {
    job->ranks = calloc(ranks->size, sizeof *job->ranks);
    TRY(world_agree(ranks, job->ranks ? FNC_OK : out_of_memory()));
    rank_facts mine = own_facts(team);
    world_allgather(ranks, &mine, sizeof mine, job->ranks);
    write_advice(job, ranks);
    return FNC_OK;
}
