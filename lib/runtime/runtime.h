/* The runtime as the drivers see it. */
#ifndef FNC_RUNTIME_H
#define FNC_RUNTIME_H

#include "lib/runtime/error.h"
#include "lib/runtime/placement.h"
#include "lib/runtime/usage.h"
#include "lib/runtime/world.h"

#include <pthread.h>
#include <signal.h>
#include <starpu_config.h>

typedef struct rank_facts {
    int workers;
    int host_cores, host_idle_cores; /* from the first rank of each host; 0 from the others */
    bool workers_by_hand;
    char host[128], cores[128], devices[256];
} rank_facts;

/* A callback that runs on all ranks and may make collective calls of its own. */
typedef struct collective_callback {
    bool running;
    bool abandoned; /* another rank returned from it while this one was making a call */
} collective_callback;

/* Something that fnc_stop frees if the program has not. `release` takes it off the list. */
typedef struct runtime_dependent {
    struct runtime_dependent *next;
    void (*release)(struct runtime_dependent *dependent);
} runtime_dependent;

struct fnc_runtime {
    world world;
    MPI_Comm data_comm; /* StarPU-MPI's */
    placement placement;
    pthread_t calling_thread;
    int workers;
    hwloc_cpuset_t worker_cpus[STARPU_MAXCPUS];
    bool starpu_started, starpu_mpi_started;
    bool workers_awake;
    bool in_pattern;
    collective_callback callback;
    runtime_dependent *dependents;
    double deadline; /* on the clock of fnc_seconds; 0 for none */
    int idle_hook, device_hook;
    bool has_devices; /* that StarPU may use */
    bool cpu_only, devices_only;
    int decompositions;
    usage_log usage;
    int64_t migrations;
    char scheduler[64];
    rank_facts *facts; /* by rank */
    char advice[512];
};

/* Refuses a collective call with no runtime, from another thread or from inside a pattern. */
int runtime_check(fnc_runtime *runtime, const char *function);

/* Collective. These bracket a collective_callback, so that a rank that fails in it early leaves
 * no other waiting in a call. The first returns what the second must restore. */
collective_callback runtime_begin_callback(fnc_runtime *runtime);
int runtime_end_callback(fnc_runtime *runtime, collective_callback outer, const char *name,
                         int result);

/* These bracket a pattern. Between them the calling thread is CPU worker 0, on its core. */
void runtime_enter(fnc_runtime *runtime);
void runtime_leave(fnc_runtime *runtime);

void runtime_forget(fnc_runtime *runtime, const runtime_dependent *dependent);

/* Bracket a call into code that may install signal handlers unasked. */
typedef struct signal_actions {
    struct sigaction of[32];
} signal_actions;

signal_actions signals_save(void);
void signals_restore(const signal_actions *actions);

/* Starts a thread of the library's own. It takes no signals: those are for the program. */
int thread_start(pthread_t *thread, void *(*function)(void *), void *argument);

/* Collective. Fills in facts and advice. */
int facts_gather(fnc_runtime *runtime, bool workers_by_hand);

#endif
