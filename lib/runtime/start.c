/* Starting and stopping the runtime. */
#include "lib/base/options.h"
#include "lib/base/variables.h"
#include "lib/process/launcher.h"
#include "lib/runtime/environment.h"
#include "lib/runtime/runtime.h"

#include <funcentric_mpi.h>
#include <inttypes.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* StarPU is one per process. */
static atomic_flag running = ATOMIC_FLAG_INIT;

/* An option wins over STARPU_NCPU. Returns -1 if neither is given. */
static int64_t workers_asked_for(int64_t option) {
    int count = variable_count("STARPU_NCPU");
    return option > 0 ? option : count >= 0 ? count : variable_count("STARPU_NCPUS");
}

static int count_workers(worker_team *team, int64_t option, const world *ranks) {
    if (option < 0)
        return fail(FNC_ERROR_ARGUMENT, "the number of workers cannot be negative");
    int64_t count = workers_asked_for(option), of_all_ranks = fnc_launched_as()->workers;
    if (of_all_ranks > 0)
        count = of_all_ranks / ranks->size + (ranks->rank < of_all_ranks % ranks->size);
    if (count > MOST_HELPERS)
        return fail(FNC_ERROR_ARGUMENT,
                    "%" PRId64 " workers are too many for one rank, which may have %d. Start more "
                    "ranks instead, with mpirun",
                    count, MOST_HELPERS);
    int reserved = variable_count("STARPU_RESERVE_NCPU");
    team->by_hand = (count >= 0 && count <= STARPU_MAXCPUS) || reserved > 0;
    if (count < 0)
        count = team->place->share_cores - (reserved > 0 ? reserved : 0);
    /* The calling thread is a worker in any case, for what no device can do. */
    team->helpers = count < 1 ? 1 : (int)count;
    team->count = team->helpers < STARPU_MAXCPUS ? team->helpers : STARPU_MAXCPUS;
    return FNC_OK;
}

static int read_options(fnc_runtime_options *options, const fnc_runtime_options *given) {
    TRY(OPTIONS_READ(fnc_runtime_options, options, given,
                     SIZE_UP_TO(fnc_runtime_options, max_seconds),
                     SIZE_UP_TO(fnc_runtime_options, cpu_only)));
    if (!(options->max_seconds >= 0))
        return fail(FNC_ERROR_ARGUMENT, "max_seconds cannot be negative");
    if ((uint64_t)options->launch > FNC_LAUNCH_PER_HOST)
        return fail(FNC_ERROR_ARGUMENT, "`launch` must be an fnc_launch_mode");
    return environment_check();
}

/* Collective over the host. */
static int read_settings(fnc_runtime *runtime, const fnc_runtime_options *given) {
    worker_team *team = &runtime->team;
    fnc_runtime_options options;
    int status = read_options(&options, given);
    team->place = &runtime->placement;
    team->devices_only = !options.cpu_only && workers_asked_for(options.workers) == 0;
    devices_find(&team->devices, &runtime->placement.host, !options.cpu_only, team->devices_only);
    TRY(status);
    if (team->devices_only && !team->devices.share)
        return fail(FNC_ERROR_ARGUMENT, "STARPU_NCPU=0 asks for devices alone, but there are none");
    if (options.max_seconds > 0)
        runtime->deadline = fnc_seconds() + options.max_seconds - fnc_launched_as()->seconds;
    TRY(environment_scheduler(team->scheduler, sizeof team->scheduler, false));
    return count_workers(team, options.workers, &runtime->world);
}

/* Several of our threads take turns in MPI. */
static int join_ranks(fnc_runtime *runtime, MPI_Comm comm) {
    launcher found = launcher_detect();
    bool is_alone =
        found.kind == LAUNCHER_NONE || (found.size == 1 && found.kind != LAUNCHER_OPEN_MPI);
    int started, level = MPI_THREAD_SERIALIZED, joined = 1;
    MPI_Initialized(&started);
    if (!started)
        TRY(launcher_check(found, 0));
    TRY(world_open(&runtime->world, comm, !is_alone));
    launcher_report_start();
    if (runtime->world.comm != MPI_COMM_NULL) {
        MPI_Comm_size(MPI_COMM_WORLD, &joined);
        MPI_Query_thread(&level);
    }
    TRY(launcher_check(found, joined));
    if (level >= MPI_THREAD_SERIALIZED || runtime->world.size == 1)
        return FNC_OK;
    runtime->warning =
        "MPI was initialised for less than MPI_THREAD_SERIALIZED, which some networks need";
    return started ? FNC_OK
                   : fail(FNC_ERROR_SYSTEM, "this MPI does not offer MPI_THREAD_SERIALIZED");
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
    runtime->world.comm = MPI_COMM_NULL;
    runtime->team.baton = (pthread_mutex_t)PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
    runtime->meetings.ranks = &runtime->world;
    environment_loan loan = {0};
    environment_spare_hwloc(&loan);
    int status = join_ranks(runtime, comm);
    if (status == FNC_OK)
        status = bring_up(runtime, options);
    environment_restore(&loan);
    if (status != FNC_OK) {
        take_down(runtime);
        *result = NULL;
    }
    return status;
}

/* Returns only if this process is to do the work itself. */
static void launch_if_asked(const fnc_runtime_options *given) {
    static atomic_flag has_started = ATOMIC_FLAG_INIT;
    fnc_runtime_options options;
    int uses_mpi, exit_status;
    MPI_Initialized(&uses_mpi);
    /* After an earlier runtime, ranks would repeat all that the program has done. */
    if (atomic_flag_test_and_set(&has_started) || uses_mpi || read_options(&options, given) ||
        options.launch == FNC_LAUNCH_NONE)
        return;
    int64_t workers = workers_asked_for(options.workers);
    fnc_launch_options launch = {
        .size = sizeof launch, .mode = options.launch, .workers = workers > 0 ? workers : 0};
    if (workers == 0 || workers > MOST_HELPERS || !fnc_launch_is_needed(&launch))
        return;
    if (fnc_launch(NULL, &launch, &exit_status) == FNC_OK)
        _exit(exit_status);
    fprintf(stderr, "funcentric: going on with fewer cores, because %s\n", fnc_error_message());
}

int fnc_start(fnc_runtime **runtime, const fnc_runtime_options *options) {
    launch_if_asked(options);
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
