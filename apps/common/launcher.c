#include "launcher.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { USUAL_COLUMNS = 80 };

static const char *rank_from_launcher(void) {
    static const char *const names[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"};
    const char *rank = NULL;
    for (size_t i = 0; i < sizeof names / sizeof *names && !rank; i++)
        rank = getenv(names[i]);
    return rank;
}

bool launcher_is_present(void) {
    return rank_from_launcher() != NULL;
}

bool launcher_is_first_rank(void) {
    const char *rank = rank_from_launcher();
    return !rank || strcmp(rank, "0") == 0;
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
    snprintf(path, sizeof path, "/proc/%ld/fd/2", (long)getppid());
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
    return columns || !launcher_is_present() ? columns : columns_behind_launcher();
}
