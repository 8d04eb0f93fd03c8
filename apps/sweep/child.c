#include "child.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <funcentric.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAMS = 2, DEATHS = STREAMS, WATCHED };

/* How long a filter such as tee may go on writing after the program itself has ended. */
static const double lingering_seconds = 0.25;
static const double seconds_between_looks = 0.05, unnoticed_seconds = 0.2;

typedef struct child {
    fnc_call *call;
    pid_t id; /* also of its process group; 0 once it is reaped */
    struct pollfd watched[WATCHED];
    int write_ends[STREAMS];
    capture *streams;
    child_end end;
    double continued_at;
} child;

/* Programs inherit nothing from MPI or the launcher. */
static void keep_descriptors_from_programs(void) {
    DIR *open_files = opendir("/proc/self/fd");
    for (const struct dirent *entry; open_files && (entry = readdir(open_files));) {
        int descriptor = (int)strtol(entry->d_name, NULL, 10);
        if (descriptor > STDERR_FILENO)
            fcntl(descriptor, F_SETFD, FD_CLOEXEC);
    }
    if (open_files)
        closedir(open_files);
}

/* Readies this helper process, once. Returns a descriptor that can be read when a child dies, or on
 * SIGCONT, which Slurm sends to a whole job before it ends it. */
static int settle(void) {
    static int deaths = -1;
    if (deaths >= 0)
        return deaths;
    keep_descriptors_from_programs();
    /* A program that asks the terminal for input then gets an error, and does not stop for ever. */
    signal(SIGTTIN, SIG_IGN);
    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGCHLD);
    sigaddset(&awaited, SIGCONT);
    sigprocmask(SIG_BLOCK, &awaited, NULL);
    return deaths = signalfd(-1, &awaited, SFD_CLOEXEC | SFD_NONBLOCK);
}

static int spawn(child *running, const child_launch *launch) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    int error = posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDWR, 0);
    for (int i = 0; i < STREAMS && !error; i++) {
        int ends[2] = {-1, -1};
        error = pipe2(ends, O_CLOEXEC)
                    ? errno
                    : posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO + i);
        running->watched[i].fd = ends[0];
        running->write_ends[i] = ends[1];
    }

    posix_spawnattr_t attributes;
    sigset_t none, restored;
    sigemptyset(&none);
    sigfillset(&restored);
    sigdelset(&restored, SIGTTIN);
    sigdelset(&restored, SIGTTOU);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &restored);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF |
                                              POSIX_SPAWN_SETSIGMASK);
    /* posix_spawn can change the folder only since glibc 2.29. */
    int home = launch->folder ? open(".", O_PATH | O_CLOEXEC) : -1;
    if (!error && launch->folder && (home < 0 || chdir(launch->folder)))
        error = errno;
    if (!error)
        error = posix_spawn(&running->id, launch->path, &actions, &attributes, launch->arguments,
                            launch->environment);
    if (home >= 0 && (fchdir(home) || close(home)))
        _exit(EXIT_FAILURE);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return error;
}

static void close_once(int *descriptor) {
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}

static void read_stream(child *running, int stream) {
    char block[1 << 16];
    ssize_t got = read(running->watched[stream].fd, block, sizeof block);
    if (got > 0)
        capture_add(&running->streams[stream], block, got);
    else
        close_once(&running->watched[stream].fd);
}

static void reap(child *running) {
    pid_t dead;
    for (int status; (dead = waitpid(-1, &status, WNOHANG)) > 0;) {
        if (dead == running->id) {
            running->end.wait_status = status;
            running->id = 0;
        }
    }
}

/* Waits for something to happen, at most until `deadline`. Returns false if nothing did. */
static bool attend(child *running, double deadline) {
    double milliseconds =
        ceil(1e3 * fmin(fmax(deadline - fnc_seconds(), 0), seconds_between_looks));
    if (fnc_call_progress(running->call, 0) != FNC_OK && running->id)
        running->end.kind = CHILD_ABANDONED;
    if (poll(running->watched, WATCHED, (int)milliseconds) <= 0)
        return false;
    for (int i = 0; i < STREAMS; i++)
        if (running->watched[i].revents & POLLIN)
            read_stream(running, i);
        else if (running->watched[i].revents)
            close_once(&running->watched[i].fd);
    struct signalfd_siginfo death;
    if (running->watched[DEATHS].revents &&
        read(running->watched[DEATHS].fd, &death, sizeof death) > 0) {
        if (death.ssi_signo == SIGCONT)
            running->continued_at = fnc_seconds();
        reap(running);
    }
    return true;
}

static bool has_open_streams(const child *running) {
    return running->watched[0].fd >= 0 || running->watched[1].fd >= 0;
}

/* The signal that ends a batch job may reach the program before it reaches us. So a failure that
 * may be its doing counts only if the sweep is still going a moment later. */
static void await_end_of_job(child *running) {
    enum { SIGNALLED = 128 };
    const double grace_seconds = 1;
    int status = running->end.wait_status;
    int number = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status) - SIGNALLED;
    bool is_suspect =
        number == SIGTERM || number == SIGINT || number == SIGHUP || number == SIGUSR1 ||
        (status != 0 && running->continued_at > 0 && fnc_seconds() - running->continued_at < 60);
    double deadline = fnc_seconds() + grace_seconds;
    while (is_suspect && fnc_seconds() < deadline && running->end.kind == CHILD_ENDED) {
        attend(running, deadline);
        if (fnc_call_progress(running->call, 0) != FNC_OK)
            running->end.kind = CHILD_ABANDONED;
    }
}

child_end child_run(const child_launch *launch, fnc_call *call) {
    child running = {.call = call,
                     .watched = {{-1, POLLIN, 0}, {-1, POLLIN, 0}, {settle(), POLLIN, 0}},
                     .write_ends = {-1, -1},
                     .streams = launch->streams};
    child_end *end = &running.end;
    double started = fnc_seconds(), deadline = started + launch->timeout;
    if ((end->error = running.watched[DEATHS].fd < 0 ? errno : spawn(&running, launch))) {
        end->kind = CHILD_NOT_STARTED;
        running.id = 0;
    }
    bool is_posted = false;
    while (running.id && end->kind == CHILD_ENDED) {
        if (!is_posted && (is_posted = fnc_seconds() > started + unnoticed_seconds))
            notices_post(launch->notice);
        attend(&running, deadline);
        if (running.id && end->kind == CHILD_ENDED && fnc_seconds() >= deadline)
            end->kind = CHILD_TIMED_OUT;
    }
    end->seconds = fnc_seconds() - started;
    if (is_posted)
        notices_withdraw(launch->notice);

    /* They were held until now to spare a wake-up when the program closes its own. */
    for (int i = 0; i < STREAMS; i++)
        close_once(&running.write_ends[i]);
    deadline = fnc_seconds() + lingering_seconds;
    while (end->kind == CHILD_ENDED && has_open_streams(&running) && fnc_seconds() < deadline)
        attend(&running, deadline);
    fnc_call_kill_children(call);
    while (end->kind != CHILD_ABANDONED && has_open_streams(&running) && attend(&running, 0))
        continue;
    for (int i = 0; i < STREAMS; i++)
        close_once(&running.watched[i].fd);
    await_end_of_job(&running);
    return *end;
}
