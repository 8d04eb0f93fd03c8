#ifndef APPS_SWEEP_ENVIRONMENT_H
#define APPS_SWEEP_ENVIRONMENT_H

#include <stdbool.h>
#include <stdint.h>

/* This process's environment without what a launcher added, which would make a program linked
 * with MPI take itself for one of our ranks. `threads` sets OMP_NUM_THREADS if it is above 0.
 * Free the list only. NULL if memory runs out. */
char **environment_for_cases(bool in_other_folder, int64_t threads);

#endif
