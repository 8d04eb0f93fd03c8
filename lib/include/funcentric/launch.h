/* Starting ranks with no mpirun line, and starting them again after one has died. */
#ifndef FUNCENTRIC_LAUNCH_H
#define FUNCENTRIC_LAUNCH_H

#include "status.h"

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* How many ranks it takes to use every core. */
typedef enum fnc_launch_mode {
    FNC_LAUNCH_NONE = 0,
    FNC_LAUNCH_PER_CORE = 1,    /* for callbacks that are not thread-safe */
    FNC_LAUNCH_FOR_THREADS = 2, /* for thread-safe ones: as few as StarPU's cap on workers allows */
    FNC_LAUNCH_PER_HOST = 3     /* for isolated sweeps */
} fnc_launch_mode;

typedef struct fnc_launch_options {
    size_t size;
    int64_t mode;         /* an fnc_launch_mode; the default is a rank for each core */
    int64_t ranks;        /* in place of the number that the mode gives */
    int64_t most_cores;   /* that the program can keep busy; by default any number */
    int64_t workers;      /* that a user asked for on this machine; the ranks then divide them */
    const char *hostfile; /* in Open MPI's format; by default this machine or a Slurm allocation */
    int64_t restarts;     /* the most; the default is 3, and a negative number means none */
    int64_t no_input;     /* nonzero: standard input is left alone */
    int64_t dry_run;      /* nonzero: only print the launcher's line */
} fnc_launch_options;

/* Every function here is local, and needs no runtime. */

/* Runs a program on its ranks through mpirun, and passes on signals and standard input. `command`
 * ends with NULL; a NULL command means this very program, with its own arguments. After a rank or
 * a host has died it says so on standard error, and starts the program again on what is left.
 *
 * Sets *exit_status to the program's, or to 128 plus the signal that ended it. The call itself
 * fails only if the program could not be started. No runtime may be running. */
FNC_API int fnc_launch(char *const *command, const fnc_launch_options *options, int *exit_status);

/* Whether this program would gain by launching itself. It would not if one process can use all the
 * cores, if a launcher started it, or if FUNCENTRIC_NO_LAUNCH is set. */
FNC_API int fnc_launch_is_needed(const fnc_launch_options *options);

/* The rank that a launcher gave this process, or -1 if none started it. */
FNC_API int64_t fnc_launched_rank(void);

/* What fnc_launch tells the program that it starts. All zero if it did not start this one. */
typedef struct fnc_launch_facts {
    uint64_t id;      /* the same after every restart */
    int64_t restarts; /* so far */
    int64_t itself;   /* nonzero if the program launched itself */
    int64_t workers;  /* the option */
    double seconds;   /* that had passed when this attempt began */
} fnc_launch_facts;

FNC_API const fnc_launch_facts *fnc_launched_as(void);

#ifdef __cplusplus
}
#endif

#endif
