#include "lib/process/escort.h"

#include "lib/base/error.h"
#include "lib/process/children.h"
#include "lib/process/launcher.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* The one that mpirun is left to hear. It kills the ranks and cleans up. */
#define END_THE_JOB SIGHUP

static const int heard[] = {SIGINT,  SIGTERM, SIGHUP,  SIGQUIT, SIGUSR1,
                            SIGUSR2, SIGTSTP, SIGCHLD, SIGPIPE};
static volatile sig_atomic_t signal_pipe = -1;

static void note_signal(int number) {
    int saved = errno;
    if (write(signal_pipe, &(char){(char)number}, 1) < 0)
        errno = saved;
}

int escort_open(escort *self, bool no_input) {
    *self = (escort){.signals = {-1, -1}, .old_actions = signals_save()};
    relay_open(&self->input, no_input);
    if (pipe2(self->signals, O_CLOEXEC | O_NONBLOCK) != 0)
        return fail(FNC_ERROR_SYSTEM, "cannot open a pipe: %s", strerror(errno));
    signal_pipe = self->signals[1];
    for (size_t i = 0; i < sizeof heard / sizeof *heard; i++)
        if (heard[i] != SIGHUP || self->old_actions.of[SIGHUP].sa_handler != SIG_IGN) /* nohup */
            sigaction(heard[i],
                      &(struct sigaction){.sa_handler = note_signal, .sa_flags = SA_RESTART}, NULL);
    return FNC_OK;
}

void escort_close(escort *self) {
    signals_restore(&self->old_actions);
    for (int end = 0; end < 2 && self->signals[end] >= 0; end++)
        close(self->signals[end]);
    relay_close(&self->input);
}

/* With an `output` of -1, it keeps ours. */
static pid_t start(char *const *line, int input, int output) {
    flush_output();
    pid_t parent = getpid(), child = fork();
    if (child != 0)
        return child;
    signal(END_THE_JOB, SIG_DFL);
    child_follow(parent, END_THE_JOB);
    sigset_t unheard;
    sigemptyset(&unheard);
    sigaddset(&unheard, SIGINT);
    sigaddset(&unheard, SIGTERM);
    sigaddset(&unheard, SIGTTOU);
    sigprocmask(SIG_SETMASK, &unheard, NULL);
    dup2(input, STDIN_FILENO);
    for (int stream = STDOUT_FILENO; output >= 0 && stream <= STDERR_FILENO; stream++)
        dup2(output, stream);
    execvp(line[0], line);
    _exit(127);
}

typedef struct delivery {
    int number, ranks;
} delivery;

static void signal_if_rank(void *context, pid_t child) {
    delivery *job = context;
    if (launcher_is_rank(child))
        job->ranks += kill(child, job->number) == 0;
}

/* One rank is enough to stop a run, or by dying to end it. */
static void pass_on(escort *self, pid_t mpirun, int number) {
    if (number == SIGCHLD || number == SIGPIPE)
        return;
    if (number == SIGTSTP) {
        kill(mpirun, SIGTSTP);
        raise(SIGSTOP);
        kill(mpirun, SIGCONT);
        return;
    }
    bool is_users = number == SIGUSR1 || number == SIGUSR2;
    delivery job = {number, 0};
    if (!is_users)
        children_visit(mpirun, signal_if_rank, &job);
    /* With ranks on other hosts only, SIGUSR1 is the one way to let them save. */
    bool may_save = is_users || (self->has_other_hosts && !self->told_to_end);
    if (job.ranks == 0)
        kill(mpirun, is_users ? number : may_save ? SIGUSR1 : END_THE_JOB);
    if (number != SIGUSR2)
        self->told_to_end = number;
}

int escort_run(escort *self, char *const *line, int *status) {
    enum { MILLISECONDS_BETWEEN_LOOKS = 500, SIGNALLED = 128 };
    int input = relay_rewind(&self->input), ending;
    pid_t mpirun = input < 0 ? -1 : start(line, input, -1);
    int error = errno;
    if (input >= 0)
        close(input);
    if (mpirun < 0)
        return fail(FNC_ERROR_SYSTEM, "cannot start %s: %s", line[0], strerror(error));
    pid_t ended;
    while ((ended = waitpid(mpirun, &ending, WNOHANG)) == 0) {
        struct pollfd watched[] = {{self->signals[0], POLLIN, 0}, relay_awaits(&self->input)};
        poll(watched, 2, MILLISECONDS_BETWEEN_LOOKS);
        for (char number; read(self->signals[0], &number, 1) == 1;)
            pass_on(self, mpirun, number);
        if (watched[1].revents)
            relay_advance(&self->input);
    }
    self->mpirun_crashed = ended > 0 && WIFSIGNALED(ending);
    *status = ended < 0             ? EXIT_FAILURE
              : WIFSIGNALED(ending) ? SIGNALLED + WTERMSIG(ending)
                                    : WEXITSTATUS(ending);
    return FNC_OK;
}

static void note_requests_to_end(escort *self) {
    for (char number; read(self->signals[0], &number, 1) == 1;)
        if (number != SIGCHLD && number != SIGPIPE && number != SIGTSTP && number != SIGUSR2)
            self->told_to_end = (unsigned char)number;
}

static void try_those_left(escort *self, const word_array *lines, int count, double deadline,
                           bool *succeeded) {
    int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    pid_t *tries = calloc(count, sizeof *tries);
    for (int i = 0; tries && i < count; i++)
        tries[i] =
            lines[i].out_of_memory || succeeded[i] ? -1 : start(lines[i].words, nothing, nothing);
    for (int i = 0; i < count; i++) {
        int ending = -1;
        while (tries && tries[i] > 0 && waitpid(tries[i], &ending, WNOHANG) == 0) {
            if (self->told_to_end || fnc_seconds() > deadline)
                kill(-tries[i], SIGKILL);
            poll(&(struct pollfd){self->signals[0], POLLIN, 0}, 1, 100);
            note_requests_to_end(self);
        }
        succeeded[i] |= ending == 0;
    }
    free(tries);
    close(nothing);
}

/* Launchers that start together share a temporary folder, and one can fail when another removes it.
 */
void escort_try(escort *self, const word_array *lines, int count, double seconds, bool *succeeded) {
    enum { MOST_ROUNDS = 4 };
    double deadline = fnc_seconds() + seconds;
    memset(succeeded, 0, count * sizeof *succeeded);
    for (int round = 0; round < MOST_ROUNDS && fnc_seconds() < deadline && !self->told_to_end;
         round++)
        try_those_left(self, lines, count, deadline, succeeded);
}
