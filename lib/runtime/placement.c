#include "lib/runtime/placement.h"

#include "lib/base/error.h"
#include "lib/base/variables.h"
#include "lib/process/cores.h"
#include "lib/process/launcher.h"
#include "lib/runtime/division.h"

#include <sched.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Ranks in different control groups number their cores differently, but agree on this. */
static int core_id(hwloc_obj_t core) {
    return hwloc_bitmap_first(core->complete_cpuset);
}

/* mpirun's binding of its ranks can be lifted, but not the binding that mpirun itself was given.
 * Nor can srun's, or a user's own, as with taskset. */
static int load_topology(placement *place) {
    place->given = hwloc_bitmap_alloc();
    if (!(place->share = hwloc_bitmap_alloc()))
        return out_of_memory();
    TRY(cores_load(&place->topology, place->given));
    hwloc_cpuset_t owned = place->share;
    pid_t mpirun = launcher_process();
    if (mpirun > 0)
        hwloc_get_proc_cpubind(place->topology, mpirun, owned, HWLOC_CPUBIND_THREAD);
    hwloc_bitmap_or(owned, owned, place->given);
    place->host_cores = cores_owned(place->topology, owned);
    hwloc_bitmap_zero(place->share);
    return FNC_OK;
}

/* Where Slurm does not bind, the ranks see more cores than are theirs. They then go unpinned. */
static void heed_grant(placement *place) {
    const world *host = &place->host;
    int granted = variable_count("SLURM_CPUS_ON_NODE");
    if (world_sum(host, place->share_cores) <= granted || granted <= 0)
        return;
    place->share_cores = granted / host->size + (host->rank < granted % host->size);
    place->unpinned = true;
}

static int take_share(placement *place, const world *ranks) {
    const world *host = &place->host;
    int ids = (int)world_max(host, hwloc_bitmap_last(place->given)) + 1;
    bool *allowed = calloc((size_t)(host->size + 1) * ids, sizeof *allowed);
    int *owner = calloc((size_t)ids + host->size, sizeof *owner);
    int status = world_agree(ranks, allowed && owner ? FNC_OK : out_of_memory());
    if (status == FNC_OK) {
        bool *mine = allowed + host->size * ids;
        int *shares = owner + ids;
        for (hwloc_obj_t core = NULL; (core = cores_next(place->topology, place->given, core));)
            mine[core_id(core)] = true;
        world_allgather(host, mine, ids * sizeof *mine, allowed);
        divide_cores(allowed, host->size, ids, owner, shares);
        for (hwloc_obj_t core = NULL; (core = cores_next(place->topology, place->given, core));)
            if (owner[core_id(core)] == host->rank)
                hwloc_bitmap_or(place->share, place->share, core->cpuset);
        hwloc_bitmap_and(place->share, place->share, place->given);
        place->share_cores = shares[host->rank];
        for (int rank = 0; rank < host->size; rank++)
            place->unpinned |= shares[rank] == 0;
    }
    free(allowed);
    free(owner);
    return status;
}

int placement_create(placement *place, const world *ranks) {
    *place =
        (placement){.by_hand = getenv("STARPU_WORKERS_CPUID") || getenv("STARPU_WORKERS_COREID") ||
                               getenv("STARPU_WORKERS_NOBIND")};
    world_open_host(&place->host, ranks);
    TRY(world_agree(ranks, load_topology(place)));
    TRY(take_share(place, ranks));
    heed_grant(place);
    return FNC_OK;
}

void placement_destroy(placement *place) {
    if (place->host.size > 0)
        world_close(&place->host);
    if (place->topology)
        hwloc_topology_destroy(place->topology);
    hwloc_bitmap_free(place->given);
    hwloc_bitmap_free(place->share);
}

/* Unless they ask for cores, workers are pinned only when they fill the share exactly. Otherwise
 * the kernel places them, so that two small runs on a large machine do not both take its first
 * cores. */
void placement_cpus(const placement *place, int worker, int workers, int cores_each,
                    hwloc_cpuset_t cpus) {
    int64_t each = cores_each > 0 ? cores_each : 1;
    if (place->unpinned || workers * each > place->share_cores) {
        hwloc_bitmap_copy(cpus, place->given);
        return;
    }
    hwloc_bitmap_copy(cpus, place->share);
    if (cores_each == 0 && workers < place->share_cores)
        return;
    int64_t position = 0;
    for (hwloc_obj_t core = NULL; (core = cores_next(place->topology, place->share, core));)
        if (position++ / each != worker)
            hwloc_bitmap_andnot(cpus, cpus, core->cpuset);
}

void placement_bind(const placement *place, hwloc_const_cpuset_t cpus) {
    hwloc_set_cpubind(place->topology, cpus, HWLOC_CPUBIND_THREAD);
}

/* Linux 6.12 and later favour threads that ask for a short slice. Older kernels ignore it. */
void placement_wake_promptly(bool promptly) {
#ifdef SYS_sched_setattr
    enum { SHORTEST_SLICE_NANOSECONDS = 100000 };
    struct {
        uint32_t size, policy;
        uint64_t flags;
        int32_t nice;
        uint32_t priority;
        uint64_t runtime, deadline, period;
    } attributes = {0};
    if (syscall(SYS_sched_getattr, 0, &attributes, sizeof attributes, 0) != 0 ||
        attributes.policy != SCHED_OTHER)
        return;
    attributes.runtime = promptly ? SHORTEST_SLICE_NANOSECONDS : 0;
    syscall(SYS_sched_setattr, 0, &attributes, 0);
#else
    (void)promptly;
#endif
}
