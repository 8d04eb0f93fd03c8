#include "lib/runtime/workers.h"

#include "lib/base/clock.h"
#include "lib/base/error.h"
#include "lib/base/scratch.h"
#include "lib/base/signals.h"
#include "lib/base/variables.h"
#include "lib/comm/transfer.h"
#include "lib/runtime/bus.h"

#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>

static struct starpu_driver calling_thread_driver = {.type = STARPU_CPU_WORKER, .id.cpu_id = 0};

static int first_cpu_worker(void) {
    return starpu_worker_get_by_devid(STARPU_CPU_WORKER, 0);
}

static atomic_uint tasks_submitted;

/* StarPU calls this from a worker that found no task. At first it only lets other threads go
 * ahead, since the next step is near; the longer nothing comes, the longer it sleeps. */
static unsigned rest_when_idle(void *unused) {
    (void)unused;
    static _Thread_local unsigned tasks_seen;
    static _Thread_local double idle_since, last_call;
    const double longest_gap = 200e-6;
    unsigned tasks = atomic_load_explicit(&tasks_submitted, memory_order_relaxed);
    double now = fnc_seconds();
    if (tasks != tasks_seen || now - last_call > longest_gap)
        idle_since = now;
    tasks_seen = tasks;
    rest_after(now - idle_since);
    last_call = fnc_seconds();
    return 1;
}

/* A device's thread has no idle hook, but passes here on every turn. */
static unsigned rest_if_device(void *unused) {
    int worker = starpu_worker_get_id();
    bool is_device = worker >= 0 && starpu_worker_get_type(worker) != STARPU_CPU_WORKER;
    return is_device ? rest_when_idle(unused) : 1;
}

static void lend_devices(unsigned share, environment_loan *loan) {
    char text[4 * MOST_DEVICES + 16];
    snprintf(text, sizeof text, "%d", __builtin_popcount(share));
    environment_override(loan, "STARPU_NOPENCL", text);
    int used = 0;
    for (int device = 0; device < MOST_DEVICES; device++)
        if (share & 1U << device)
            used += snprintf(text + used, sizeof text - used, "%s%d", used ? " " : "", device);
    if (share)
        environment_override(loan, "STARPU_WORKERS_OPENCLID", text);
}

static void lend_settings(const worker_team *team, environment_loan *loan) {
    char count[16];
    snprintf(count, sizeof count, "%d", team->count);
    /* The count already allows for the user's values of these. */
    environment_override(loan, "STARPU_NCPU", count);
    environment_override(loan, "STARPU_RESERVE_NCPU", "0");
    environment_override(loan, "STARPU_SCHED", team->scheduler);
    environment_default(loan, "STARPU_SILENT", "1");
    environment_default(loan, "STARPU_CATCH_SIGNALS", "0");
    environment_default(loan, "STARPU_NCUDA", "0");
    /* Or 1.4's heteroprio complains at the end that its folder is gone. */
    environment_default(loan, "STARPU_AUTOHETEROPRIO_FREEZE_GATHERING", "1");
    environment_default(loan, "STARPU_NHIP", "0");
    lend_devices(team->uses_devices ? team->devices.share : 0, loan);
    /* StarPU binds every rank's first worker to the same core, so we bind instead. */
    environment_default(loan, "STARPU_WORKERS_GETBIND", "0");
    environment_default(loan, "STARPU_MPI_NOBIND", "1");
    if (!team->place->by_hand)
        environment_override(loan, "STARPU_WORKERS_NOBIND", "1");
}

/* StarPU loads OpenCL drivers even when it will not use them, and some install signal handlers. */
static int init_keeping_signals(struct starpu_conf *conf) {
    signal_actions actions = signals_save();
    int result = starpu_init(conf);
    if (!conf->catch_signals)
        signals_restore(&actions);
    return result;
}

/* StarPU 1.4 writes past its list of cores on a machine with more than it was built for. The list
 * is only nominal, since we do the binding. */
static void list_cores(const placement *place, struct starpu_conf *conf) {
    unsigned count = hwloc_get_nbobjs_by_type(place->topology, HWLOC_OBJ_PU);
    conf->use_explicit_workers_bindid = !place->by_hand;
    for (unsigned worker = 0; worker < STARPU_NMAXWORKERS; worker++)
        conf->workers_bindid[worker] = worker % count;
}

static atomic_int starts;

/* StarPU knows a worker by a thread-local pointer, which this sets once for each start. */
static void become_first_worker(void) {
    static _Thread_local int start_seen;
    if (start_seen == starts)
        return;
    start_seen = starts;
    /* StarPU renames the thread, and ps and pkill know the process by that name. */
    char name[16] = "";
    prctl(PR_GET_NAME, name);
    starpu_driver_init(&calling_thread_driver);
    prctl(PR_SET_NAME, name);
}

bool workers_take_baton(worker_team *team, bool wait) {
    if ((wait ? pthread_mutex_lock : pthread_mutex_trylock)(&team->baton) != 0)
        return false;
    become_first_worker();
    return true;
}

void workers_give_baton(worker_team *team) {
    pthread_mutex_unlock(&team->baton);
}

static int start_starpu(worker_team *team) {
    if (starpu_is_initialized())
        return fail(FNC_ERROR_ARGUMENT, "StarPU is already running: funcentric must start it");
    struct starpu_conf conf;
    starpu_conf_init(&conf);
    conf.not_launched_drivers = &calling_thread_driver;
    conf.n_not_launched_drivers = 1;
    list_cores(team->place, &conf);
    int result = init_keeping_signals(&conf);
    if (result != 0)
        return fail(FNC_ERROR_SYSTEM, "StarPU did not start: %s", strerror(-result));
    team->started = team->awake = true;
    team->idle_hook = starpu_idle_hook_register(rest_when_idle, NULL);
    team->count = (int)starpu_cpu_worker_get_count();
    if (team->count == 0)
        return fail(FNC_ERROR_ARGUMENT, "the STARPU_* variables leave no CPU worker");
    starts++;
    become_first_worker();
    /* A policy that plans a whole graph would otherwise wait to be told that it is complete. */
    starpu_do_schedule();
    if (starpu_opencl_worker_get_count() > 0)
        team->device_hook = 1 + starpu_progression_hook_register(rest_if_device, NULL);
    return FNC_OK;
}

/* Runs on each worker's own thread. */
static void settle_worker(void *argument) {
    worker_team *team = argument;
    const placement *place = team->place;
    int worker = starpu_worker_get_devid(starpu_worker_get_id());
    hwloc_cpuset_t cpus = team->cpus[worker];
    if (place->by_hand) {
        hwloc_get_cpubind(place->topology, cpus, HWLOC_CPUBIND_THREAD);
    } else {
        placement_cpus(place, worker, team->count, 0, cpus);
        placement_bind(place, cpus);
    }
}

static int settle_workers(worker_team *team) {
    unsigned others[STARPU_MAXCPUS];
    for (int worker = 0; worker < team->count; worker++) {
        if (!(team->cpus[worker] = hwloc_bitmap_alloc()))
            return out_of_memory();
        others[worker] = starpu_worker_get_by_devid(STARPU_CPU_WORKER, worker);
    }
    settle_worker(team);
    if (team->count > 1)
        starpu_execute_on_specific_workers(settle_worker, team, team->count - 1, others + 1,
                                           "bind");
    return FNC_OK;
}

/* Our cost models live in memory. A private folder cannot be unwritable, raced for by other ranks,
 * or hold files that a killed run left damaged. */
static int start_in_private_folder(worker_team *team, environment_loan *loan,
                                   scratch_folder *folder) {
    if (!scratch_make(folder, bus_describe,
                      &(bus_machine){team->place->topology, team->devices.count}))
        return fail(FNC_ERROR_SYSTEM,
                    "StarPU needs a writable folder with some room to start: set TMPDIR to one");
    environment_override(loan, "STARPU_PERF_MODEL_DIR", folder->path);
    environment_override(loan, "STARPU_HOME", folder->path);
    environment_override(loan, "STARPU_HOSTNAME", BUS_HOST_NAME);
    return start_starpu(team);
}

int workers_start(worker_team *team, world *ranks) {
    const placement *place = team->place;
    environment_loan loan = {0};
    scratch_folder folder;
    environment_spare_hwloc(&loan);
    lend_settings(team, &loan);
    int status = start_in_private_folder(team, &loan, &folder);
    if (status == FNC_OK)
        status = settle_workers(team);
    workers_set_awake(team, false);
    status = world_agree(ranks, status);
    /* StarPU-MPI's thread inherits worker 0's binding: that core is free while it waits. */
    placement_wake_promptly(true);
    if (status == FNC_OK)
        status = world_agree(ranks, transfer_start(ranks));
    placement_wake_promptly(false);
    environment_restore(&loan);
    scratch_remove(&folder);
    placement_bind(place, place->given);
    return status;
}

void workers_stop(worker_team *team, world *ranks) {
    if (!team->started)
        return;
    workers_set_awake(team, true);
    transfer_stop(ranks);
    if (team->count > 0) {
        become_first_worker();
        starpu_driver_deinit(&calling_thread_driver);
    }
    if (team->device_hook)
        starpu_progression_hook_deregister(team->device_hook - 1);
    starpu_idle_hook_deregister(team->idle_hook);
    starpu_shutdown();
    for (int worker = 0; worker < team->count; worker++) {
        hwloc_bitmap_free(team->cpus[worker]);
        team->cpus[worker] = NULL;
    }
    team->started = false;
    team->device_hook = 0;
}

void workers_set_awake(worker_team *team, bool awake) {
    if (awake == team->awake)
        return;
    team->awake = awake;
    if (awake)
        starpu_resume();
    else
        starpu_pause();
}

void workers_bind_helper(const worker_team *team, int helper, int helpers, int cores_each) {
    hwloc_cpuset_t cpus = hwloc_bitmap_dup(team->cpus[helper % team->count]);
    if (!cpus)
        return;
    if (!team->place->by_hand)
        placement_cpus(team->place, helper, helpers, cores_each, cpus);
    placement_bind(team->place, cpus);
    hwloc_bitmap_free(cpus);
}

int workers_submit(struct starpu_task *task, bool any_worker) {
    if (!any_worker) {
        task->execute_on_a_specific_worker = 1;
        task->workerid = first_cpu_worker();
    }
    atomic_fetch_add_explicit(&tasks_submitted, 1, memory_order_relaxed);
    int result = starpu_task_submit(task);
    if (result == 0)
        return FNC_OK;
    task->destroy = 0;
    starpu_task_destroy(task);
    return fail(FNC_ERROR_SYSTEM, "StarPU refused a task: %s", strerror(-result));
}

void workers_take_turn(void) {
    starpu_driver_run_once(&calling_thread_driver);
}
