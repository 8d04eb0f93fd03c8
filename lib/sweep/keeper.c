/* What runs in a keeper and in its helpers. Neither touches StarPU or MPI. */
#include "lib/sweep/helpers.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* A process has one of these at most. */
static helper own;
static pid_t own_program;
static size_t mapped_size = sizeof(helper_board);
static evaluation_problem *own_problem;

void flush_output(void) {
    fflush(NULL);
    void (*flush_fortran_unit)(const int32_t *) = dlsym(RTLD_DEFAULT, "_gfortran_flush_i4");
    if (flush_fortran_unit)
        flush_fortran_unit(NULL);
}

static void tell(helper_event event, int detail) {
    helper_message message = {own.board->taken, event, detail};
    while (send(own.socket, &message, sizeof message, MSG_NOSIGNAL) < 0 && errno == EINTR)
        continue;
}

static bool make_log_room(size_t size) {
    if (size <= mapped_size)
        return true;
    size += size / 2 + 4096;
    void *moved = posix_fallocate(own.memory, 0, (off_t)size) == 0
                      ? mremap(own.board, mapped_size, size, MREMAP_MAYMOVE)
                      : MAP_FAILED;
    if (moved == MAP_FAILED)
        return false;
    own.board = moved;
    mapped_size = size;
    return true;
}

static bool log_output(evaluation_batch *batch, int64_t now) {
    record_entry entry = records_entry(&batch->outputs, batch->outputs.count - 1);
    logged_output header = {entry.size, entry.status};
    size_t start = own.board->logged_size, end = start + sizeof header + records_stride(entry.size);
    if (!make_log_room(sizeof(helper_board) + end)) {
        batch->out_of_memory = true;
        return false;
    }
    char *place = (char *)(own.board + 1) + start;
    memcpy(place, &header, sizeof header);
    memcpy(place + sizeof header, batch->outputs.bytes + entry.offset, entry.size);
    atomic_store_explicit(&own.board->call_start, now, memory_order_relaxed);
    atomic_store_explicit(&own.board->logged_size, end, memory_order_release);
    return (entry.status == 0 || own_problem->keep_going) && !own.board->stopping;
}

static int note_progress(evaluation_batch *batch, double fraction) {
    own.board->fraction = fraction;
    batch->problem->stopping = own.board->stopping;
    return batch->problem->stopping;
}

static void run_batch(void) {
    /* Every failure is logged like an output, and the worker decides what it means. */
    evaluation_problem problem = *own_problem;
    problem.keep_going = true;
    problem.stopping = false;
    problem.call_ended = log_output;
    problem.note_progress = note_progress;
    evaluation_batch batch = {
        .problem = &problem, .first = own.board->first, .count = own.board->count};
    own.board->taken = own.board->requested;
    evaluate_batch(&batch);
    records_free(&batch.outputs);
    flush_output();
    if (batch.save_error)
        tell(HELPER_UNSAVED, batch.save_error);
    else
        tell(batch.out_of_memory ? HELPER_OUT_OF_MEMORY : HELPER_DONE, 0);
}

static volatile sig_atomic_t exit_status;

static void leave(int unused) {
    (void)unused;
    _exit(exit_status);
}

/* Comes before the program's own exit handlers, which are not for a copy of it to run. After an
 * error Fortran may hold the lock of a unit that it is to flush, hence the alarm. */
static void leave_at_once(int status, void *unused) {
    (void)unused;
    exit_status = status;
    signal(SIGALRM, leave);
    alarm(1);
    flush_output();
    leave(0);
}

/* A group of its own keeps the terminal's interrupt for the program, and lets the keeper kill
 * whatever a call has started. */
static void follow(pid_t parent, int signal_at_its_death) {
    setpgid(0, 0);
    prctl(PR_SET_PDEATHSIG, signal_at_its_death);
    if (getppid() != parent)
        _exit(0);
}

static _Noreturn void helper_main(pid_t keeper) {
    follow(keeper, SIGKILL);
    on_exit(leave_at_once, NULL);
    const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
        signal(fatal[i], SIG_DFL);
    signal(SIGTTOU, SIG_IGN);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    for (;;) {
        if (own.board->taken != own.board->requested)
            run_batch();
        char bell;
        ssize_t rung = read(own.socket, &bell, sizeof bell);
        if (rung == 0 || (rung < 0 && errno != EINTR))
            _exit(0);
    }
}

/* Reaps the orphans that have ended, but not the helper. */
static bool has_died(pid_t child) {
    for (;;) {
        siginfo_t death = {0};
        if (waitid(P_ALL, 0, &death, WEXITED | WNOHANG | WNOWAIT) != 0 || death.si_pid == child)
            return true;
        if (death.si_pid == 0)
            return false;
        waitpid(death.si_pid, NULL, 0);
    }
}

/* Returns when the helper has died, though it is not yet reaped, or must die. */
static int await_helper(pid_t child) {
    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGCHLD);
    sigaddset(&awaited, KEEPER_QUIT);
    sigaddset(&awaited, KEEPER_KILL_HELPER);
    for (;;) {
        siginfo_t sender = {0};
        int number = sigwaitinfo(&awaited, &sender);
        /* A batch system signals every process of a job, and the program may want time to save. */
        bool from_program = sender.si_pid == own_program || getppid() != own_program;
        if (number > 0 && number != SIGCHLD && from_program)
            return number;
        if (has_died(child))
            return SIGCHLD;
    }
}

/* A keeper inherits the orphans, so killing its children again and again reaches also those that
 * left the helper's group. */
static void kill_orphans(void) {
    for (bool killed = true; killed;) {
        int file = open("/proc/thread-self/children", O_RDONLY | O_CLOEXEC);
        char first[16] = "";
        pid_t orphan = read(file, first, sizeof first - 1) > 0 ? (pid_t)strtol(first, NULL, 10) : 0;
        close(file);
        killed = orphan > 0 && kill(orphan, SIGKILL) == 0 && waitpid(orphan, NULL, 0) > 0;
    }
}

void keeper_main(evaluation_problem *problem, helper link, pid_t program) {
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    signal(SIGCHLD, SIG_DFL);
    follow(program, KEEPER_QUIT);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    own = link;
    own_program = program;
    own_problem = problem;
    for (pid_t keeper = getpid(), child; (child = fork()) >= 0;) {
        if (child == 0)
            helper_main(keeper);
        setpgid(child, child);
        int reason = await_helper(child), wait_status = 0;
        kill(-child, SIGKILL);
        kill(child, SIGKILL);
        waitpid(child, &wait_status, 0);
        kill_orphans();
        if (reason == KEEPER_QUIT)
            break;
        tell(HELPER_DIED, wait_status);
    }
    _exit(0);
}
