#include "lib/process/keeper.h"

#include "lib/process/children.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct keeper {
    pid_t program, id;
    char program_name[16];
    int socket, count;
    helper_post *posts;
    helper_duties duties;
    pid_t *helpers;
    int64_t *buried; /* the job in which each helper last died */
} keeper;

static void tell(const keeper *own, int helper, helper_event event, int wait_status) {
    helper_news news = {own->posts[helper].taken, helper, event, wait_status};
    while (send(own->socket, &news, sizeof news, MSG_NOSIGNAL) < 0 && errno == EINTR)
        continue;
}

/* In a helper. */
static const keeper *own_keeper;
static int own_number;

void helper_pause(void) {
    helper_post *post = &own_keeper->posts[own_number];
    post->paused = true;
    tell(own_keeper, own_number, HELPER_PAUSED, 0);
    while (post->paused)
        sem_wait(&post->wake);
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

static _Noreturn void helper_main(const keeper *own, int helper) {
    own_keeper = own;
    own_number = helper;
    child_follow(own->id, SIGKILL);
    children_adopt_orphans();
    prctl(PR_SET_NAME, own->program_name);
    on_exit(leave_at_once, NULL);
    const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
        signal(fatal[i], SIG_DFL);
    signal(SIGTTOU, SIG_IGN);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    own->duties.settle(own->duties.context, helper);
    for (helper_post *post = &own->posts[helper];; sem_wait(&post->wake)) {
        if (post->taken == post->requested)
            continue;
        post->taken = post->requested;
        own->duties.do_job(own->duties.context, helper);
        flush_output();
        tell(own, helper, HELPER_DONE, 0);
    }
}

static bool fork_helper(keeper *own, int helper) {
    pid_t child = fork();
    if (child == 0)
        helper_main(own, helper);
    if (child > 0)
        setpgid(child, child);
    own->helpers[helper] = child > 0 ? child : 0;
    return child > 0;
}

static void kill_helper(const keeper *own, int helper) {
    if (own->helpers[helper] == 0)
        return;
    kill(-own->helpers[helper], SIGKILL);
    kill(own->helpers[helper], SIGKILL);
}

static bool replace(keeper *own, int helper) {
    int wait_status = 0;
    kill_helper(own, helper);
    waitpid(own->helpers[helper], &wait_status, 0);
    own->helpers[helper] = 0;
    children_kill(own->helpers, own->count);
    own->buried[helper] = own->posts[helper].taken;
    tell(own, helper, HELPER_DIED, wait_status);
    return fork_helper(own, helper);
}

static bool has_died(pid_t child) {
    siginfo_t death = {0};
    return waitid(P_PID, child, &death, WEXITED | WNOHANG | WNOWAIT) != 0 || death.si_pid != 0;
}

/* Returns false when it is time to end. */
static bool attend(keeper *own) {
    if (getppid() != own->program || own->posts[0].doomed == ALL_JOBS)
        return false;
    for (int helper = 0; helper < own->count; helper++)
        if ((own->posts[helper].doomed > own->buried[helper] || has_died(own->helpers[helper])) &&
            !replace(own, helper))
            return false;
    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, KEEPER_WAKE);
    sigwaitinfo(&awaited, NULL);
    return true;
}

void keeper_main(pid_t program, int socket, helper_post *posts, int count, helper_duties duties) {
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    signal(SIGCHLD, SIG_DFL);
    child_follow(program, KEEPER_WAKE);
    children_adopt_orphans();
    keeper own = {.program = program,
                  .id = getpid(),
                  .socket = socket,
                  .count = count,
                  .posts = posts,
                  .duties = duties,
                  .helpers = calloc(count, sizeof *own.helpers),
                  .buried = calloc(count, sizeof *own.buried)};
    /* Killing the program by its name must leave the keeper to clean up. */
    prctl(PR_GET_NAME, own.program_name);
    prctl(PR_SET_NAME, "fnc-keeper");
    int started = 0;
    while (own.helpers && own.buried && started < count && fork_helper(&own, started))
        started++;
    while (started == count && attend(&own))
        continue;
    for (int helper = 0; helper < started; helper++)
        kill_helper(&own, helper);
    for (int helper = 0; helper < started; helper++)
        if (own.helpers[helper])
            waitpid(own.helpers[helper], NULL, 0);
    children_kill(NULL, 0);
    _exit(0);
}
