/* What each rank has to work with, known to all. */
#ifndef FNC_FACTS_H
#define FNC_FACTS_H

#include "lib/runtime/workers.h"

typedef struct rank_facts {
    int workers;
    int host_cores, host_idle_cores; /* from the first rank of each host; 0 from the others */
    bool workers_by_hand;
    char host[128], cores[128], devices[256];
} rank_facts;

typedef struct job_facts {
    rank_facts *ranks;
    char advice[512];
} job_facts;

/* Collective. */
int facts_gather(job_facts *job, const world *ranks, const worker_team *team);

#endif
