#include "lib/process/supervisor.h"

#include "lib/base/error.h"
#include "lib/process/children.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static int cannot_start(void) {
    return fail(FNC_ERROR_SYSTEM, "cannot start a helper process: %s", strerror(errno));
}

int supervisor_start(supervisor *crew, int count, helper_duties duties,
                     int64_t (*fork_for)(void *user), void *user) {
    helper_post *posts = mmap(NULL, count * sizeof *posts, PROT_READ | PROT_WRITE,
                              MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (posts == MAP_FAILED)
        return cannot_start();
    *crew = (supervisor){.socket = -1, .count = count, .posts = posts};
    for (int helper = 0; helper < count; helper++)
        sem_init(&posts[helper].wake, 1, 0);
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return cannot_start();

    flush_output();
    pid_t program = getpid(), child = fork_for ? (pid_t)fork_for(user) : fork();
    if (getpid() != program) {
        close(ends[0]);
        keeper_main(program, ends[1], posts, count, duties);
    }
    int status = child > 0 ? FNC_OK : cannot_start();
    close(ends[1]);
    crew->socket = ends[0];
    crew->keeper = child > 0 ? child : 0;
    return status;
}

void supervisor_stop(supervisor *crew) {
    if (crew->count == 0)
        return;
    /* Closing first frees a keeper that is waiting to send. */
    if (crew->socket >= 0) {
        shutdown(crew->socket, SHUT_RDWR);
        close(crew->socket);
    }
    crew->posts[0].doomed = ALL_JOBS;
    if (crew->keeper)
        kill(crew->keeper, KEEPER_WAKE);
    while (crew->keeper && waitpid(crew->keeper, NULL, 0) < 0 && errno == EINTR)
        continue;
    munmap(crew->posts, crew->count * sizeof *crew->posts);
    *crew = (supervisor){0};
}

void supervisor_request_job(supervisor *crew, int helper) {
    crew->posts[helper].requested++;
    sem_post(&crew->posts[helper].wake);
}

void supervisor_resume_job(supervisor *crew, int helper) {
    crew->posts[helper].paused = false;
    sem_post(&crew->posts[helper].wake);
}

bool supervisor_kill_job(supervisor *crew, int helper) {
    helper_post *post = &crew->posts[helper];
    if (post->taken != post->requested)
        return false;
    post->doomed = post->taken;
    kill(crew->keeper, KEEPER_WAKE);
    return true;
}

news_kind supervisor_read_news(supervisor *crew, helper_news *news) {
    for (;;) {
        ssize_t got = recv(crew->socket, news, sizeof *news, MSG_DONTWAIT);
        if (got != sizeof *news)
            return got < 0 && (errno == EAGAIN || errno == EINTR) ? NO_NEWS : KEEPER_GONE;
        const helper_post *post = &crew->posts[news->helper];
        if (news->job == post->requested &&
            (news->event == HELPER_DIED || post->doomed != news->job))
            return JOB_NEWS;
    }
}
