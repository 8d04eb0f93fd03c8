/* What each rank has to work with, known to all. */
#include "lib/runtime/runtime.h"

#include <starpu.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void list_cores(const fnc_runtime *runtime, char *text, size_t size) {
    hwloc_cpuset_t cpus = hwloc_bitmap_alloc();
    if (!cpus)
        return;
    for (int worker = 0; worker < runtime->workers; worker++)
        hwloc_bitmap_or(cpus, cpus, runtime->worker_cpus[worker]);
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

static rank_facts own_facts(const fnc_runtime *runtime, bool workers_by_hand) {
    const placement *place = &runtime->placement;
    rank_facts facts = {.workers = runtime->workers, .workers_by_hand = workers_by_hand};
    gethostname(facts.host, sizeof facts.host - 1);
    list_cores(runtime, facts.cores, sizeof facts.cores);
    list_devices(facts.devices, sizeof facts.devices);
    int used = runtime->workers < place->share_cores ? runtime->workers : place->share_cores;
    int host_used = (int)world_sum(&place->host, used);
    if (place->host.rank == 0) {
        facts.host_cores = host_used > place->host_cores ? host_used : place->host_cores;
        facts.host_idle_cores = facts.host_cores - host_used;
    }
    return facts;
}

static void write_advice(fnc_runtime *runtime) {
    int hosts = 0, cores = 0, idle = 0, most_cores = 0;
    for (int rank = 0; rank < runtime->world.size; rank++) {
        const rank_facts *facts = &runtime->facts[rank];
        if (facts->workers_by_hand)
            return;
        hosts += facts->host_cores > 0;
        cores += facts->host_cores;
        idle += facts->host_idle_cores;
        if (facts->host_cores > most_cores)
            most_cores = facts->host_cores;
    }
    /* Ranks outside the communicator may be using the other cores. */
    if (idle == 0 || !world_is_whole_job(&runtime->world))
        return;
    char reason[64] = "";
    if (most_cores > STARPU_MAXCPUS)
        snprintf(reason, sizeof reason, " (this StarPU allows %d workers in a process)",
                 STARPU_MAXCPUS);
    snprintf(runtime->advice, sizeof runtime->advice,
             "%d of %d cores %s idle%s. To use them all, start with: mpirun --bind-to none %s%d%s",
             idle, cores, idle == 1 ? "is" : "are", reason,
             hosts == 1 ? "-np " : "--map-by ppr:", (most_cores - 1) / STARPU_MAXCPUS + 1,
             hosts == 1 ? "" : ":node");
}

int facts_gather(fnc_runtime *runtime, bool workers_by_hand) {
    runtime->facts = calloc(runtime->world.size, sizeof *runtime->facts);
    TRY(world_agree(&runtime->world, runtime->facts ? FNC_OK : out_of_memory()));
    rank_facts mine = own_facts(runtime, workers_by_hand);
    world_allgather(&runtime->world, &mine, sizeof mine, runtime->facts);
    write_advice(runtime);
    return FNC_OK;
}

static const rank_facts *facts_of(const fnc_runtime *runtime, int64_t rank) {
    return rank >= 0 && rank < fnc_ranks(runtime) ? &runtime->facts[rank] : NULL;
}

int64_t fnc_rank(const fnc_runtime *runtime) {
    return runtime ? runtime->world.rank : 0;
}

int64_t fnc_ranks(const fnc_runtime *runtime) {
    return runtime ? runtime->world.size : 0;
}

int64_t fnc_total_workers(const fnc_runtime *runtime) {
    int64_t total = 0;
    for (int64_t rank = 0; rank < fnc_ranks(runtime); rank++)
        total += runtime->facts[rank].workers;
    return total;
}

int64_t fnc_rank_workers(const fnc_runtime *runtime, int64_t rank) {
    const rank_facts *facts = facts_of(runtime, rank);
    return facts ? facts->workers : 0;
}

const char *fnc_rank_host(const fnc_runtime *runtime, int64_t rank) {
    const rank_facts *facts = facts_of(runtime, rank);
    return facts ? facts->host : NULL;
}

const char *fnc_rank_cores(const fnc_runtime *runtime, int64_t rank) {
    const rank_facts *facts = facts_of(runtime, rank);
    return facts ? facts->cores : NULL;
}

const char *fnc_rank_devices(const fnc_runtime *runtime, int64_t rank) {
    const rank_facts *facts = facts_of(runtime, rank);
    return facts ? facts->devices : NULL;
}

int64_t fnc_migrations(const fnc_runtime *runtime) {
    return runtime ? runtime->migrations : 0;
}

const char *fnc_scheduler(const fnc_runtime *runtime) {
    return runtime ? runtime->scheduler : NULL;
}

const char *fnc_launch_advice(const fnc_runtime *runtime) {
    return runtime && runtime->advice[0] ? runtime->advice : NULL;
}
