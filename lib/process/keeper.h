/* The keeper: a copy of the program that forks the helpers and then does nothing but wait.
 *
 * When a helper dies, the keeper kills whatever it had started, says how it died, and forks a fresh
 * one. That is safe whatever the program's threads are doing by then. It outlives the program, even
 * a SIGKILL, just long enough to leave no process behind. Nothing here touches StarPU or MPI. */
#ifndef FNC_KEEPER_H
#define FNC_KEEPER_H

#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <sys/types.h>

/* What a helper does. Both run in the helper, on a copy of the program's memory. */
typedef struct helper_duties {
    void (*settle)(void *context, int helper); /* once, as it starts */
    void (*do_job)(void *context, int helper);
    void *context;
} helper_duties;

/* In memory that the program shares with the keeper and the helpers. Jobs are numbered from 1. */
typedef struct helper_post {
    sem_t wake;
    _Atomic int64_t requested, taken;
    atomic_bool paused;
    _Atomic int64_t doomed; /* the program wants this job killed */
} helper_post;

typedef enum helper_event { HELPER_DONE, HELPER_PAUSED, HELPER_DIED } helper_event;

typedef struct helper_news {
    int64_t job;
    int32_t helper;
    int32_t event, wait_status;
} helper_news;

/* As the first helper's doom, this ends the keeper. */
#define ALL_JOBS INT64_MAX

/* Makes the keeper look at the posts. It takes no orders from signals, because a batch system sends
 * them to every process of a job, and the program may want time to save. */
#define KEEPER_WAKE SIGCHLD

/* For a helper in a job: waits until the program has seen to it. */
void helper_pause(void);

/* The life of the keeper, in the new process. News goes to `socket`. */
_Noreturn void keeper_main(pid_t program, int socket, helper_post *posts, int count,
                           helper_duties duties);

#endif
