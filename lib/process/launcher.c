#include "lib/process/launcher.h"

#include "lib/base/variables.h"
#include "lib/process/children.h"

#include <fcntl.h>
#include <funcentric.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { USUAL_COLUMNS = 80 };

#define OPEN_MPI_RANK "OMPI_COMM_WORLD_RANK"

launcher launcher_detect(void) {
    /* mpirun's ranks also see the variables of the srun that started its daemons, so it is first.
     */
    static const struct {
        launcher_kind kind;
        const char *rank, *size;
    } signs[] = {{LAUNCHER_OPEN_MPI, OPEN_MPI_RANK, "OMPI_COMM_WORLD_SIZE"},
                 {LAUNCHER_PMIX, "PMIX_RANK", "SLURM_STEP_NUM_TASKS"},
                 {LAUNCHER_PMI, "PMI_RANK", "PMI_SIZE"}};
    for (size_t i = 0; i < sizeof signs / sizeof *signs; i++) {
        int rank = variable_count(signs[i].rank), size = variable_count(signs[i].size);
        if (rank >= 0 || (size > 0 && signs[i].kind != LAUNCHER_PMIX))
            return (launcher){signs[i].kind, rank > 0 ? rank : 0, size > 0 ? size : 0};
    }
    int tasks = variable_count("SLURM_STEP_NUM_TASKS"), task = variable_count("SLURM_PROCID");
    return tasks > 1 ? (launcher){LAUNCHER_SRUN, task > 0 ? task : 0, tasks}
                     : (launcher){LAUNCHER_NONE, 0, 1};
}

int64_t fnc_launched_rank(void) {
    launcher found = launcher_detect();
    return found.kind == LAUNCHER_NONE ? -1 : found.rank;
}

static bool is_a_rank(pid_t process) {
    char path[64], *variable = NULL;
    snprintf(path, sizeof path, "/proc/%ld/environ", (long)process);
    FILE *file = fopen(path, "re");
    bool found = false;
    for (size_t room = 0; file && !found && getdelim(&variable, &room, '\0', file) > 0;)
        found = strncmp(variable, OPEN_MPI_RANK "=", sizeof OPEN_MPI_RANK) == 0;
    if (file)
        fclose(file);
    free(variable);
    return found;
}

/* Scripts may stand between it and us. */
pid_t launcher_process(void) {
    pid_t process = launcher_detect().kind == LAUNCHER_OPEN_MPI ? getppid() : 0;
    while (process > 0 && is_a_rank(process))
        process = parent_of(process);
    return process;
}

static int columns_of(int descriptor) {
    struct winsize size;
    if (!isatty(descriptor))
        return 0;
    return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col ? size.ws_col : USUAL_COLUMNS;
}

/* mpirun gives its ranks a pipe and copies from it to its own standard error. */
static int columns_behind_launcher(void) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%ld/fd/2", (long)launcher_process());
    struct stat ours, parents;
    if (fstat(STDERR_FILENO, &ours) || !S_ISFIFO(ours.st_mode) || stat(path, &parents) ||
        !S_ISCHR(parents.st_mode))
        return 0;
    int descriptor = open(path, O_WRONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0)
        return 0;
    int columns = columns_of(descriptor);
    close(descriptor);
    return columns;
}

int launcher_terminal_columns(void) {
    int columns = columns_of(STDERR_FILENO);
    return columns ? columns : columns_behind_launcher();
}
