#ifndef APPS_COMMON_MEMORY_H
#define APPS_COMMON_MEMORY_H

/* Fails if `bytes` is more than this process can have: the host's memory, or a lower limit set by
 * ulimit, a container or a batch system. The message ends with `remedy`. Asking first matters
 * because Linux grants such a request and kills the process later. */
int memory_check(double bytes, const char *remedy);

#endif
