#ifndef APPS_PARABOLA_PARALLEL_H
#define APPS_PARABOLA_PARALLEL_H

#include "model.h"

#include <funcentric.h>

typedef struct parabola_problem {
    parabola_search search;
    const char *checkpoint_folder; /* may be NULL */
    const fnc_checkpoint_options *checkpoint_options;
    /* The result, on rank 0: the pairs that go below zero. The caller frees it. */
    parabola_pair *found;
    int64_t count, room;
} parabola_problem;

/* Collective. */
int parabola_solve(fnc_runtime *runtime, parabola_problem *problem, fnc_progress_fn *progress,
                   void *progress_user);

#endif
