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

launcher launcher_detect(void);

/* The process that started the ranks of this host, if it is Open MPI's; otherwise 0. */
pid_t launcher_process(void);

/* The width of the terminal that shows standard error, also by way of mpirun; 0 if none does. */
int launcher_terminal_columns(void);

#endif
