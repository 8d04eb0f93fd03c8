/* What the environment says about the launcher that started this process. */
#ifndef FNC_LAUNCHER_H
#define FNC_LAUNCHER_H

#include <stdbool.h>
#include <sys/types.h>

typedef enum launcher_kind {
    LAUNCHER_NONE,
    LAUNCHER_OPEN_MPI,
    LAUNCHER_PMIX, /* such as srun --mpi=pmix */
    LAUNCHER_PMI,  /* another MPI's, or srun --mpi=pmi2 */
    LAUNCHER_SRUN  /* with no MPI plugin */
} launcher_kind;

typedef struct launcher {
    launcher_kind kind;
    int rank;
    int size; /* 0 if it does not say */
} launcher;

/* With FUNCENTRIC_COPIES=1 there is none, whatever started the process. */
launcher launcher_detect(void);

/* Refuses a launcher whose ranks Open MPI cannot join. `joined` is the size of MPI_COMM_WORLD, or 0
 * before MPI has started. */
int launcher_check(launcher found, int joined);

/* The variables by which fnc_launch speaks to its ranks. */
#define LAUNCH_FACTS_VARIABLE "FUNCENTRIC_LAUNCH"
#define LAUNCH_SIGN_VARIABLE "FUNCENTRIC_LAUNCH_SIGN"

/* Lets fnc_launch know that MPI has started, if this rank is on its host. */
void launcher_report_start(void);

/* Whether Open MPI started this process as a rank, or one of its ancestors. */
bool launcher_is_rank(pid_t process);

/* The process that started the ranks of this host, if it is Open MPI's; otherwise 0. */
pid_t launcher_process(void);

/* The width of the terminal that shows standard error, also by way of mpirun; 0 if none does. */
int launcher_terminal_columns(void);

#endif
