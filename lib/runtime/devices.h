/* Which OpenCL devices there are, and which of them are this rank's. None is opened here, except by
 * devices_claim. */
#ifndef FNC_DEVICES_H
#define FNC_DEVICES_H

#include "lib/base/error.h"
#include "lib/comm/world.h"

#include <starpu.h>

enum { MOST_DEVICES = STARPU_MAXOPENCLDEVS > 0 ? STARPU_MAXOPENCLDEVS : 1 };

typedef struct device_list {
    int count; /* as StarPU will find and number them */
    void *ids[MOST_DEVICES];
    char names[MOST_DEVICES][96];
    unsigned share; /* a bit for each that is this rank's */
} device_list;

/* Collective over the host's ranks. With `needs_one`, ranks share a device if they must. */
void devices_find(device_list *list, const world *host, bool wanted, bool needs_one);

/* Takes out of the share those that cannot be opened now, on which StarPU would abort. */
int devices_claim(device_list *list, int rank);

#endif
