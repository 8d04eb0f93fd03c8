/* Moves bytes between ranks with StarPU-MPI.
 *
 * StarPU-MPI's thread spins while a transfer is open, so both sides first agree on it with a
 * control message and then wait for it. That also means that no two threads are ever in MPI at
 * once, which lets the library run on any MPI thread level. */
#ifndef FNC_TRANSFER_H
#define FNC_TRANSFER_H

#include "lib/runtime/runtime.h"

/* Collective. These start and stop StarPU-MPI, where there are several ranks. */
int transfer_start(fnc_runtime *runtime);
void transfer_stop(fnc_runtime *runtime);

void transfer_send(const fnc_runtime *runtime, const void *data, size_t size, int rank);
void transfer_receive(const fnc_runtime *runtime, void *data, size_t size, int rank);

#endif
