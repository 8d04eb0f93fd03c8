/* The program's side of its helper processes, each of which does one job at a time. */
#ifndef FNC_SUPERVISOR_H
#define FNC_SUPERVISOR_H

#include "lib/process/keeper.h"

#include <stdbool.h>

typedef struct supervisor {
    pid_t keeper; /* 0 if there is none */
    int socket;   /* can be read when there is news */
    int count;    /* 0 until started */
    helper_post *posts;
} supervisor;

/* `fork_for(user)` stands in for fork(), unless it is NULL. Stop it whatever the result. */
int supervisor_start(supervisor *crew, int count, helper_duties duties,
                     int64_t (*fork_for)(void *user), void *user);

/* Returns when the helpers and all that they started are gone. */
void supervisor_stop(supervisor *crew);

void supervisor_request_job(supervisor *crew, int helper);

/* Lets a helper that has paused go on. */
void supervisor_resume_job(supervisor *crew, int helper);

/* Kills the helper's job if it has begun, and returns whether it had. The job then ends with the
 * news of a death, even if it had just finished. */
bool supervisor_kill_job(supervisor *crew, int helper);

typedef enum news_kind { NO_NEWS, JOB_NEWS, KEEPER_GONE } news_kind;

/* Does not wait. A death while idle may be told as the end of the helper's last job. */
news_kind supervisor_read_news(supervisor *crew, helper_news *news);

#endif
