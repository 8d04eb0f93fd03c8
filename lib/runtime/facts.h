/* What each rank has to work with, known to all. */
#ifndef FNC_FACTS_H
#define FNC_FACTS_H

#include "lib/runtime/workers.h"

/* How a pattern makes its calls. */
typedef enum calling_style { ON_THREADS, ON_ONE_THREAD, IN_HELPERS, CALLING_STYLES } calling_style;

typedef struct rank_facts {
    int workers, helpers;
    /* From the first rank of each host; 0 from the others. */
    int host_cores, host_busy_cores[CALLING_STYLES];
    bool workers_by_hand;
    char host[128], cores[128], devices[256];
} rank_facts;

typedef struct job_facts {
    rank_facts *ranks;
    int64_t cores;
    /* Of the latest pattern. */
    int64_t used_cores;
    char advice[512];
} job_facts;

/* Local. Works out what a pattern with this many inputs, blocks or subdomains will use. */
void facts_note_pattern(job_facts *job, const world *ranks, calling_style style, int64_t units);

/* Collective. */
int facts_gather(job_facts *job, const world *ranks, const worker_team *team);

#endif
