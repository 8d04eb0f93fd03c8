/* Starting and stopping the runtime. */
#include "lib/base/options.h"
#include "lib/base/variables.h"
#include "lib/runtime/environment.h"
#include "lib/runtime/runtime.h"

#include <funcentric_mpi.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* StarPU is one per process. */
static atomic_flag running = ATOMIC_FLAG_INIT;

/* An option wins over STARPU_NCPU, which wins over the rank's share of the cores. */
static int count_workers(worker_team *team, int64_t option) {
    if (option < 0)
        return fail(FNC_ERROR_ARGUMENT, "the number of workers cannot be negative");
    if (option > STARPU_MAXCPUS)
        return fail(FNC_ERROR_ARGUMENT,
                    "%" PRId64 " workers are too many: this StarPU allows %d in a process. "
                    "Start more ranks instead, with mpirun --bind-to none -np %" PRId64,
                    option, STARPU_MAXCPUS, (option - 1) / STARPU_MAXCPUS + 1);
    int count = option > 0 ? (int)option : variable_count("STARPU_NCPU");
    if (count < 0)
        count = variable_count("STARPU_NCPUS");
    /* The calling thread is a worker all the same, for what no device can do. */
    if (count == 0)
        count = 1;
    int reserved = variable_count("STARPU_RESERVE_NCPU");
    team->by_hand = (count > 0 && count <= STARPU_MAXCPUS) || reserved > 0;
    if (count < 0)
        count = team->place->share_cores - (reserved > 0 ? reserved : 0);
    team->count = count < 1 ? 1 : count > STARPU_MAXCPUS ? STARPU_MAXCPUS : count;
    team->helpers = team->count;
    return FNC_OK;
}

static int read_settings(fnc_runtime *runtime, const fnc_runtime_options *given) {
    worker_team *team = &runtime->team;
    fnc_runtime_options options;
    TRY(OPTIONS_READ(fnc_runtime_options, &options, given,
                     SIZE_UP_TO(fnc_runtime_options, max_seconds)));
    if (!(options.max_seconds >= 0))
        return fail(FNC_ERROR_ARGUMENT, "max_seconds cannot be negative");
    runtime->deadline = options.max_seconds > 0 ? fnc_seconds() + options.max_seconds : 0;
    TRY(environment_check());
    team->place = &runtime->placement;
    team->devices_only =
        !options.cpu_only && !options.workers && variable_count("STARPU_NCPU") == 0;
    team->has_devices = !options.cpu_only && devices_are_present();
    TRY(environment_scheduler(team->scheduler, sizeof team->scheduler, team->has_devices));
    return count_workers(team, options.workers);
}

static int bring_up(fnc_runtime *runtime, const fnc_runtime_options *options) {
    TRY(world_check_same(&runtime->world,
                         fnc_fingerprint(PACKAGE_VERSION, sizeof PACKAGE_VERSION, 0),
                         "versions of funcentric"));
    TRY(placement_create(&runtime->placement, &runtime->world));
    TRY(world_agree(&runtime->world, read_settings(runtime, options)));
    TRY(workers_start(&runtime->team, &runtime->world));
    TRY(facts_gather(&runtime->facts, &runtime->world, &runtime->team));
    return usage_start(&runtime->usage, &runtime->world, runtime->team.helpers);
}

static void take_down(fnc_runtime *runtime) {
    workers_stop(&runtime->team, &runtime->world);
    placement_destroy(&runtime->placement);
    world_close(&runtime->world);
    usage_free(&runtime->usage);
    free(runtime->facts.ranks);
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
    runtime->meetings.ranks = &runtime->world;
    /* hwloc, which MPI and StarPU also use, would call on X servers and load OpenCL drivers that
     * install signal handlers. */
    environment_loan loan = {0};
    environment_default(&loan, "HWLOC_PLUGINS_BLACKLIST", "hwloc_opencl,hwloc_gl");
    int status = world_open(&runtime->world, comm, fnc_launched_rank() >= 0);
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
    fnc_runtime *own = *runtime;
    TRY(runtime_check_caller(own, __func__));
    saved_error error = {0};
    error_save(&error, meeting_end(&own->meetings, MEETING_STOP, __func__, FNC_OK));
    /* Their data are registered with StarPU, so they cannot outlive it. */
    while (own->dependents)
        own->dependents->release(own->dependents);
    error_save(&error, usage_publish(&own->usage, own->team.scheduler,
                                     fnc_rank_host(own, own->world.rank)));
    take_down(own);
    *runtime = NULL;
    return error_raise(&error);
}
