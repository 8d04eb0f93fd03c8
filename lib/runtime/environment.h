/* Reading the user's settings of StarPU's environment variables. */
#ifndef FNC_ENVIRONMENT_H
#define FNC_ENVIRONMENT_H

#include <stdbool.h>
#include <stddef.h>

/* Refuses the values that would make StarPU abort. */
int environment_check(void);

/* Copies the policy that STARPU_SCHED names, or the default. An unknown one is an error. */
int environment_scheduler(char *name, size_t size, bool has_devices);

#endif
