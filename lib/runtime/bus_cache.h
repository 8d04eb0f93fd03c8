/* Keeps StarPU's measurements of the bus from run to run, since on a GPU they take seconds.
 *
 * StarPU aborts on a damaged file, so it only ever sees a private copy of files that were checked.
 * Any failure here just means measuring again. */
#ifndef FNC_BUS_CACHE_H
#define FNC_BUS_CACHE_H

#include <limits.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct bus_cache {
    char path[PATH_MAX]; /* empty if nothing is to be kept */
    uint64_t checksum;   /* of what it held */
} bus_cache;

/* Before the environment is changed. Without devices, only a folder that the user names is used. */
void bus_cache_find(bus_cache *cache, bool has_devices);

/* Before and after StarPU starts with `folder` as its STARPU_PERF_MODEL_DIR. */
void bus_cache_load(bus_cache *cache, const char *folder);
void bus_cache_store(const bus_cache *cache, const char *folder);

#endif
