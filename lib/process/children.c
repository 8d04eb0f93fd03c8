#include "lib/process/children.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

void children_adopt_orphans(void) {
    prctl(PR_SET_CHILD_SUBREAPER, 1);
}

pid_t parent_of(pid_t process) {
    char text[256];
    snprintf(text, sizeof text, "/proc/%d/stat", process);
    int file = open(text, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    ssize_t got = read(file, text, sizeof text - 1);
    close(file);
    /* The line starts "id (name) state parent", and the name may hold anything. */
    text[got > 0 ? got : 0] = '\0';
    const char *name_end = strrchr(text, ')');
    return name_end && strlen(name_end) > 4 ? (pid_t)strtol(name_end + 4, NULL, 10) : 0;
}

void children_visit(pid_t parent, void (*visit)(void *context, pid_t child), void *context) {
    DIR *processes = opendir("/proc");
    if (!processes)
        return;
    for (const struct dirent *entry; (entry = readdir(processes));) {
        pid_t process = (pid_t)strtol(entry->d_name, NULL, 10);
        if (process > 0 && parent_of(process) == parent)
            visit(context, process);
    }
    closedir(processes);
}

typedef struct cull {
    const pid_t *spared;
    size_t count;
    bool killed_any;
} cull;

static void kill_child(void *context, pid_t child) {
    cull *job = context;
    for (size_t i = 0; i < job->count; i++)
        if (job->spared[i] == child)
            return;
    kill(-child, SIGKILL);
    if (kill(child, SIGKILL) != 0)
        return;
    while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
        continue;
    job->killed_any = true;
}

static bool has_children(void) {
    return waitid(P_ALL, 0, &(siginfo_t){0}, WEXITED | WNOHANG | WNOWAIT) == 0;
}

void children_kill(const pid_t *spared, size_t count) {
    for (cull job = {spared, count, true}; job.killed_any && has_children();) {
        job.killed_any = false;
        children_visit(getpid(), kill_child, &job);
    }
}

void child_follow(pid_t parent, int signal_at_its_death) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, signal_at_its_death);
    if (getppid() != parent)
        _exit(0);
}

void flush_output(void) {
    fflush(NULL);
    void (*flush_fortran_unit)(const int32_t *) = dlsym(RTLD_DEFAULT, "_gfortran_flush_i4");
    if (flush_fortran_unit)
        flush_fortran_unit(NULL);
}
