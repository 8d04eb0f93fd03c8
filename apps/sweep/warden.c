#include "warden.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { WORKER_SOCKET = 3, MILLISECONDS_BETWEEN_LOOKS = 50 };

static bool receive(int socket, void *data, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t got = recv(socket, (char *)data + done, size - done, 0);
        if (got == 0 || (got < 0 && errno != EINTR))
            return false;
        done += got > 0 ? got : 0;
    }
    return true;
}

/* No signal interrupts a warden, so all is sent or the worker is gone. */
static bool send_answer(char *text) {
    size_t size = strlen(text) + 1;
    struct iovec parts[] = {{&size, sizeof size}, {text, size}};
    struct msghdr message = {.msg_iov = parts, .msg_iovlen = 2};
    return sendmsg(WORKER_SOCKET, &message, MSG_NOSIGNAL) == (ssize_t)(sizeof size + size);
}

/* Programs then inherit nothing from MPI or the launcher, and read an empty standard input. */
static bool keep_only_socket(int socket) {
    if (dup2(socket, WORKER_SOCKET) < 0 || fcntl(WORKER_SOCKET, F_SETFD, FD_CLOEXEC))
        return false;
    closefrom(WORKER_SOCKET + 1);
    for (int standard = 0; standard < WORKER_SOCKET; standard++) {
        close(standard);
        if (open("/dev/null", O_RDWR) != standard)
            return false;
    }
    return true;
}

/* Signals meant for the run, by its group or its name, must leave the warden to clean up. */
static int settle_signals(void) {
    sigset_t signals;
    sigfillset(&signals);
    sigprocmask(SIG_SETMASK, &signals, NULL);
    setpgid(0, 0);
    prctl(PR_SET_NAME, "sweep-warden");
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    /* A program that asks the terminal for input then gets an error, and does not stop for ever. */
    signal(SIGTTIN, SIG_IGN);
    signal(SIGTTOU, SIG_IGN);
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    return signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
}

static _Noreturn void serve(int socket, warden_job_fn *job, const void *context) {
    if (!keep_only_socket(socket))
        _exit(EXIT_FAILURE);
    warden_post post = {WORKER_SOCKET, settle_signals()};
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    bool serving = post.deaths >= 0;
    for (int64_t index; serving && receive(WORKER_SOCKET, &index, sizeof index);) {
        char *answer = job(context, index, &post);
        serving = answer && send_answer(answer);
        free(answer);
    }
    _exit(EXIT_SUCCESS);
}

static int start(warden *keeper, warden_job_fn *job, const void *context) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
        return fnc_fail("cannot open a socket: %s", strerror(errno));
    pid_t id = fork();
    if (id == 0)
        serve(ends[1], job, context);
    int status = id < 0 ? fnc_fail("cannot start a process: %s", strerror(errno)) : 0;
    close(ends[1]);
    if (status)
        close(ends[0]);
    else
        *keeper = (warden){id, ends[0]};
    return status;
}

static int await_answer(const warden *keeper, fnc_call *call, char **answer) {
    int64_t index = fnc_call_index(call);
    send(keeper->socket, &index, sizeof index, MSG_NOSIGNAL);
    struct pollfd watched = {.fd = keeper->socket, .events = POLLIN};
    while (poll(&watched, 1, MILLISECONDS_BETWEEN_LOOKS) <= 0) {
        int ending = fnc_call_progress(call, 0);
        if (ending)
            return ending;
    }
    size_t size;
    if (receive(keeper->socket, &size, sizeof size) && (*answer = malloc(size)) &&
        receive(keeper->socket, *answer, size))
        return 0;
    return fnc_fail("the process that watched over it was killed, or ran out of memory");
}

int warden_ask(warden *keeper, warden_job_fn *job, const void *context, fnc_call *call,
               char **answer) {
    *answer = NULL;
    int status = keeper->id ? 0 : start(keeper, job, context);
    if (!status)
        status = await_answer(keeper, call, answer);
    if (status) {
        free(*answer);
        *answer = NULL;
        warden_dismiss(keeper);
    }
    return status;
}

void warden_dismiss(warden *keeper) {
    if (!keeper->id)
        return;
    shutdown(keeper->socket, SHUT_RDWR);
    close(keeper->socket);
    while (waitpid(keeper->id, NULL, 0) < 0 && errno == EINTR)
        continue;
    *keeper = (warden){0};
}
