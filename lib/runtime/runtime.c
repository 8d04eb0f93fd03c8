#include "lib/runtime/runtime.h"

#include "lib/runtime/environment.h"
#include "lib/runtime/workers.h"

#include <funcentric_mpi.h>
#include <inttypes.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* StarPU is one per process. */
static atomic_flag running = ATOMIC_FLAG_INIT;

const char *fnc_version(void) {
    return PACKAGE_VERSION;
}

/* An option wins over STARPU_NCPU, which wins over the rank's share of the cores. */
static int count_workers(const placement *place, int64_t option, int *workers, bool *by_hand) {
    if (option < 0)
        return fail(FNC_ERROR_ARGUMENT, "the number of workers cannot be negative");
    if (option > STARPU_MAXCPUS)
        return fail(FNC_ERROR_ARGUMENT,
                    "%" PRId64 " workers are too many: this StarPU allows %d in a process. "
                    "Start more ranks instead, with mpirun --bind-to none -np %" PRId64,
                    option, STARPU_MAXCPUS, (option - 1) / STARPU_MAXCPUS + 1);
    int count = option > 0 ? (int)option : environment_count("STARPU_NCPU");
    if (count < 0)
        count = environment_count("STARPU_NCPUS");
    /* The calling thread is a worker all the same, for what no device can do. */
    if (count == 0)
        count = 1;
    int reserved = environment_count("STARPU_RESERVE_NCPU");
    *by_hand = (count > 0 && count <= STARPU_MAXCPUS) || reserved > 0;
    if (count < 0)
        count = place->share_cores - (reserved > 0 ? reserved : 0);
    *workers = count < 1 ? 1 : count > STARPU_MAXCPUS ? STARPU_MAXCPUS : count;
    return FNC_OK;
}

static int read_settings(fnc_runtime *runtime, const fnc_runtime_options *given, int *workers,
                         bool *by_hand) {
    fnc_runtime_options options;
    TRY(options_read(&options, sizeof options, given));
    if (!(options.max_seconds >= 0))
        return fail(FNC_ERROR_ARGUMENT, "max_seconds cannot be negative");
    runtime->deadline = options.max_seconds > 0 ? fnc_seconds() + options.max_seconds : 0;
    TRY(environment_check());
    runtime->cpu_only = options.cpu_only;
    runtime->devices_only =
        !options.cpu_only && !options.workers && environment_count("STARPU_NCPU") == 0;
    runtime->has_devices = devices_are_present(runtime);
    TRY(environment_scheduler(runtime->scheduler, sizeof runtime->scheduler, runtime->has_devices));
    return count_workers(&runtime->placement, options.workers, workers, by_hand);
}

static int bring_up(fnc_runtime *runtime, const fnc_runtime_options *options) {
    int workers = 0;
    bool by_hand = false;
    TRY(world_check_same(&runtime->world,
                         fnc_fingerprint(PACKAGE_VERSION, sizeof PACKAGE_VERSION, 0),
                         "versions of funcentric"));
    TRY(placement_create(&runtime->placement, &runtime->world));
    TRY(world_agree(&runtime->world, read_settings(runtime, options, &workers, &by_hand)));
    TRY(workers_start(runtime, workers));
    TRY(facts_gather(runtime, by_hand));
    return usage_start(runtime);
}

static void take_down(fnc_runtime *runtime) {
    workers_stop(runtime);
    placement_destroy(&runtime->placement);
    world_close(&runtime->world);
    usage_free(&runtime->usage);
    free(runtime->facts);
    free(runtime);
    atomic_flag_clear(&running);
}

static int start(fnc_runtime **result, MPI_Comm comm, const fnc_runtime_options *options) {
    if (!result)
        return fail(FNC_ERROR_ARGUMENT, "fnc_start needs a place for the runtime");
    if (atomic_flag_test_and_set(&running))
        return fail(FNC_ERROR_ARGUMENT, "a runtime is already running in this process");
    fnc_runtime *runtime = *result = calloc(1, sizeof *runtime);
    if (!runtime) {
        atomic_flag_clear(&running);
        return out_of_memory();
    }
    runtime->calling_thread = pthread_self();
    /* hwloc, which MPI and StarPU also use, would call on X servers and load OpenCL drivers that
     * install signal handlers. */
    environment_loan loan = {0};
    environment_default(&loan, "HWLOC_PLUGINS_BLACKLIST", "hwloc_opencl,hwloc_gl");
    int status = world_open(&runtime->world, comm);
    if (status == FNC_OK)
        status = bring_up(runtime, options);
    environment_restore(&loan);
    if (status != FNC_OK) {
        take_down(runtime);
        *result = NULL;
    }
    return status;
}

int fnc_start(fnc_runtime **runtime, const fnc_runtime_options *options) {
    return start(runtime, MPI_COMM_NULL, options);
}

int fnc_start_on_communicator(fnc_runtime **runtime, MPI_Comm communicator,
                              const fnc_runtime_options *options) {
    if (communicator == MPI_COMM_NULL)
        return fail(FNC_ERROR_ARGUMENT, "the communicator is MPI_COMM_NULL");
    return start(runtime, communicator, options);
}

int fnc_stop(fnc_runtime **runtime) {
    if (!runtime || !*runtime)
        return FNC_OK;
    TRY(runtime_check(*runtime, __func__));
    /* Their data are registered with StarPU, so they cannot outlive it. */
    while ((*runtime)->dependents)
        (*runtime)->dependents->release((*runtime)->dependents);
    int status = usage_publish(*runtime);
    take_down(*runtime);
    *runtime = NULL;
    return status;
}

int runtime_check(fnc_runtime *runtime, const char *function) {
    if (!runtime)
        return fail(FNC_ERROR_ARGUMENT, "%s needs a runtime from fnc_start", function);
    if (!pthread_equal(runtime->calling_thread, pthread_self()) || runtime->in_pattern)
        return fail(FNC_ERROR_ARGUMENT,
                    "%s is collective: call it from the thread that called fnc_start, and not "
                    "from a callback",
                    function);
    if (runtime->callback.running && world_sum(&runtime->world, 0) > 0) {
        runtime->callback.abandoned = true;
        return fail(FNC_ERROR_ARGUMENT, "%s is collective, but another rank did not call it",
                    function);
    }
    return FNC_OK;
}

collective_callback runtime_begin_callback(fnc_runtime *runtime) {
    collective_callback outer = runtime->callback;
    runtime->callback = (collective_callback){.running = true};
    error_clear();
    return outer;
}

/* Ranks that have returned count themselves until all have. Their count meets the one in
 * runtime_check, which turns the others back. */
int runtime_end_callback(fnc_runtime *runtime, collective_callback outer, const char *name,
                         int result) {
    const world *ranks = &runtime->world;
    while (world_sum(ranks, 1) < ranks->size)
        continue;
    bool abandoned = runtime->callback.abandoned;
    runtime->callback = outer;
    int status = callback_error(result, name, NULL, 0, ranks->rank);
    TRY(world_agree(ranks, abandoned ? FNC_OK : status));
    return world_agree(ranks, status);
}

void runtime_enter(fnc_runtime *runtime) {
    runtime->in_pattern = true;
    placement_bind(&runtime->placement, runtime->worker_cpus[0]);
}

void runtime_leave(fnc_runtime *runtime) {
    /* With a decomposition, the next round is never far off. */
    if (runtime->decompositions == 0)
        workers_set_awake(runtime, false);
    placement_bind(&runtime->placement, runtime->placement.given);
    runtime->in_pattern = false;
}

void runtime_forget(fnc_runtime *runtime, const runtime_dependent *dependent) {
    runtime_dependent **place = &runtime->dependents;
    while (*place != dependent)
        place = &(*place)->next;
    *place = dependent->next;
}

signal_actions signals_save(void) {
    signal_actions actions = {0};
    for (size_t number = 1; number < sizeof actions.of / sizeof *actions.of; number++)
        sigaction((int)number, NULL, &actions.of[number]);
    return actions;
}

void signals_restore(const signal_actions *actions) {
    for (size_t number = 1; number < sizeof actions->of / sizeof *actions->of; number++)
        sigaction((int)number, &actions->of[number], NULL);
}

int thread_start(pthread_t *thread, void *(*function)(void *), void *argument) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int result = pthread_create(thread, NULL, function, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return result ? fail(FNC_ERROR_SYSTEM, "cannot start a thread: %s", strerror(result)) : FNC_OK;
}

int fnc_agree(fnc_runtime *runtime, int status) {
    TRY(runtime_check(runtime, __func__));
    return world_agree(&runtime->world, status);
}

int fnc_broadcast(fnc_runtime *runtime, void *data, size_t size) {
    TRY(runtime_check(runtime, __func__));
    const world *ranks = &runtime->world;
    TRY(world_agree(ranks,
                    data || size == 0 ? FNC_OK : fail(FNC_ERROR_ARGUMENT, "no data to broadcast")));
    TRY(world_check_same(ranks, size, "sizes to broadcast"));
    world_broadcast(ranks, data, size, 0);
    return FNC_OK;
}
