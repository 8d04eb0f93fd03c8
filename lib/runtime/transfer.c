#include "lib/runtime/transfer.h"

#include <starpu_mpi.h>

enum { BYTES_TAG = 1 };

/* MPI counts in int, so large transfers go in pieces. */
static void transfer(const fnc_runtime *runtime, uintptr_t data, size_t size, int rank,
                     bool sending) {
    const size_t largest_piece = (size_t)1 << 30;
    for (size_t done = 0; done < size; done += largest_piece) {
        size_t piece = size - done < largest_piece ? size - done : largest_piece;
        starpu_data_handle_t handle;
        starpu_vector_data_register(&handle, STARPU_MAIN_RAM, data + done, (uint32_t)piece, 1);
        if (sending)
            starpu_mpi_send(handle, rank, BYTES_TAG, runtime->data_comm);
        else
            starpu_mpi_recv(handle, rank, BYTES_TAG, runtime->data_comm, MPI_STATUS_IGNORE);
        starpu_data_unregister(handle);
    }
}

void transfer_send(const fnc_runtime *runtime, const void *data, size_t size, int rank) {
    transfer(runtime, (uintptr_t)data, size, rank, true);
}

void transfer_receive(const fnc_runtime *runtime, void *data, size_t size, int rank) {
    transfer(runtime, (uintptr_t)data, size, rank, false);
}
