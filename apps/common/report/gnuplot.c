#include "gnuplot.h"

#include <errno.h>
#include <fcntl.h>
#include <funcentric.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { PATIENCE_SECONDS = 60, MOST_VARIABLES = 64, SHELL_CANNOT_RUN = 126, SHELL_NOT_FOUND = 127 };

/* What gnuplot needs to find its libraries and fonts. A launcher's variables and the locale stay
 * behind. */
static void choose_environment(char *kept[MOST_VARIABLES + 1]) {
    static const char *const prefixes[] = {"PATH=",    "HOME=", "TMPDIR=",     "LD_LIBRARY_PATH=",
                                           "GNUPLOT_", "XDG_",  "FONTCONFIG_", "GDFONTPATH="};
    size_t count = 0;
    for (char **variable = environ; *variable && count < MOST_VARIABLES; variable++)
        for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++)
            if (strncmp(*variable, prefixes[i], strlen(prefixes[i])) == 0)
                kept[count++] = *variable;
    kept[count] = NULL;
}

/* Returns 0 or an errno. */
static int start(const char *script_path, pid_t *child) {
    char folder[2 * PATH_MAX], *environment[MOST_VARIABLES + 1];
    snprintf(folder, sizeof folder, "%s", script_path);
    char *script = strrchr(folder, '/');
    if (!script)
        return EINVAL;
    *script++ = '\0';
    choose_environment(environment);
    /* posix_spawn can change the folder only since glibc 2.29. */
    char *arguments[] = {"sh",   "-c",   "cd -- \"$0\" && exec gnuplot --default-settings \"$1\"",
                         folder, script, NULL};

    posix_spawn_file_actions_t actions;
    int error = posix_spawn_file_actions_init(&actions);
    if (error)
        return error;
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO && !error; stream++)
        error = posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
    if (!error)
        error = posix_spawn(child, "/bin/sh", &actions, NULL, arguments, environment);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

gnuplot_job gnuplot_start(const char *script_path) {
    gnuplot_job job = {.deadline = fnc_seconds() + PATIENCE_SECONDS};
    job.error = script_path ? start(script_path, &job.child) : ENOENT;
    return job;
}

gnuplot_end gnuplot_finish(gnuplot_job job) {
    pid_t child = job.child;
    int status = 0;
    if (job.error) {
        fnc_fail("gnuplot cannot be started: %s", strerror(job.error));
        return GNUPLOT_UNUSABLE;
    }
    while (waitpid(child, &status, WNOHANG) == 0) {
        if (fnc_seconds() > job.deadline) {
            kill(child, SIGKILL);
            waitpid(child, NULL, 0);
            fnc_fail("gnuplot did not finish in %d s", PATIENCE_SECONDS);
            return GNUPLOT_UNUSABLE;
        }
        nanosleep(&(struct timespec){.tv_nsec = 2000000}, NULL);
    }
    if (status == 0)
        return GNUPLOT_DONE;
    int code = WIFEXITED(status) ? WEXITSTATUS(status) : 0;
    if (code == SHELL_NOT_FOUND || code == SHELL_CANNOT_RUN) {
        fnc_fail("gnuplot %s", code == SHELL_NOT_FOUND ? "is not installed" : "cannot be started");
        return GNUPLOT_UNUSABLE;
    }
    if (WIFSIGNALED(status))
        fnc_fail("gnuplot ended with signal %d", WTERMSIG(status));
    else
        fnc_fail("gnuplot ended with status %d", WEXITSTATUS(status));
    return GNUPLOT_FAILED;
}
