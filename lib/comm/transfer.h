/* Moves bytes between ranks with StarPU-MPI.
 *
 * StarPU-MPI's thread spins while a transfer is open, so both sides first agree on it with a
 * control message and then wait for it. That also means that no two threads are ever in MPI at
 * once. */
#ifndef FNC_TRANSFER_H
#define FNC_TRANSFER_H

#include "lib/comm/world.h"

#include <starpu_mpi.h>

/* Collective. These start and stop StarPU-MPI, where there are several ranks. */
int transfer_start(world *ranks);
void transfer_stop(world *ranks);

void transfer_send(const world *ranks, const void *data, size_t size, int rank);
void transfer_receive(const world *ranks, void *data, size_t size, int rank);

/* One side of a transfer. There is at most one each way between two ranks at a time. */
typedef struct transfer {
    starpu_data_handle_t handle;
    int rank;
    bool sending;
} transfer;

/* Carries out all the transfers at once. */
void transfer_all(const world *ranks, const transfer *transfers, size_t count);

/* A handle on up to TRANSFER_MOST_BYTES bytes, for the caller to unregister. */
#define TRANSFER_MOST_BYTES ((size_t)1 << 30)
starpu_data_handle_t transfer_register(const void *data, size_t size);

#endif
