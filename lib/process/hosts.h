/* Where a launch puts its ranks: this machine, a host file's hosts, or a Slurm allocation. */
#ifndef FNC_HOSTS_H
#define FNC_HOSTS_H

#include "lib/base/words.h"

#include <string.h>

typedef struct host_plan {
    word_array lines; /* of a host file, a host each; none for this machine alone */
    int64_t ranks;    /* 0 for as many as the hosts have slots */
    bool rank_per_core;
} host_plan;

/* Free it whatever the result. */
int hosts_plan(host_plan *plan, const fnc_launch_options *options);
void hosts_free(host_plan *plan);

static inline int host_name_length(const char *line) {
    return (int)strcspn(line, " \t");
}

/* Removes a host, and its share of the ranks. */
void hosts_drop(host_plan *plan, int host);

#endif
