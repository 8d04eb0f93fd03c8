#include "lib/process/launcher.h"

#include "lib/base/error.h"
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
    if (variable_count("FUNCENTRIC_COPIES") > 0)
        return (launcher){LAUNCHER_NONE, 0, 1};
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

int launcher_check(launcher found, int joined) {
    /* An Open MPI that was built with Slurm's PMI library can join these after all. */
    bool trusted = variable_count("FUNCENTRIC_COPIES") == 0;
    bool foreign = (found.kind == LAUNCHER_PMI || found.kind == LAUNCHER_SRUN) && !trusted;
    if (found.size <= 1 || joined > 1 || (joined == 0 && !foreign))
        return FNC_OK;
    bool by_srun = variable_text("SLURM_STEP_NUM_TASKS") && !variable_text("HYDI_CONTROL_FD");
    return fail(
        FNC_ERROR_ARGUMENT,
        "%s started %d copies of this program, which Open MPI cannot join, so each would do "
        "all the work. Start it with `funcentric run`, with Open MPI's mpirun, or with "
        "`srun --mpi=pmix`. If you do want separate copies, set FUNCENTRIC_COPIES=1",
        by_srun ? "srun" : "another MPI's launcher", found.size);
}

const fnc_launch_facts *fnc_launched_as(void) {
    static _Thread_local fnc_launch_facts facts;
    char *text = (char *)variable_text(LAUNCH_FACTS_VARIABLE);
    facts = (fnc_launch_facts){0};
    if (!text || launcher_detect().kind != LAUNCHER_OPEN_MPI)
        return &facts;
    facts.id = strtoull(text, &text, 16);
    facts.restarts = strtoll(text, &text, 10);
    facts.itself = strtoll(text, &text, 10);
    facts.workers = strtoll(text, &text, 10);
    facts.seconds = 1e-3 * (double)strtoll(text, &text, 10);
    return &facts;
}

void launcher_report_start(void) {
    if (variable_text(LAUNCH_SIGN_VARIABLE))
        mkdir(variable_text(LAUNCH_SIGN_VARIABLE), 0700);
}

bool launcher_is_rank(pid_t process) {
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
    while (process > 0 && launcher_is_rank(process))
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
