#include "lib/runtime/transfer.h"

#include <starpu_mpi.h>

enum { BYTES_TAG = 1 };

/* StarPU-MPI 1.3 can only be shut down by all of MPI_COMM_WORLD together. After a run on fewer
 * ranks it stays, asleep and still listening on that run's communicator, for the next to use. */
static bool left_running;

int transfer_start(fnc_runtime *runtime) {
    if (runtime->world.size == 1)
        return FNC_OK;
    /* StarPU-MPI turns off fatal errors on its communicator, so it gets its own. */
    MPI_Comm_dup(runtime->world.comm, &runtime->data_comm);
    placement_wake_promptly(true);
    int result = left_running ? 0 : starpu_mpi_init_comm(NULL, NULL, 0, runtime->data_comm);
    placement_wake_promptly(false);
    if (result != 0)
        return fail(FNC_ERROR_SYSTEM, "StarPU-MPI did not start");
    runtime->starpu_mpi_started = true;
    return FNC_OK;
}

void transfer_stop(fnc_runtime *runtime) {
    if (!runtime->starpu_mpi_started)
        return;
#ifdef HAVE_STARPU_MPI_SHUTDOWN_COMM
    starpu_mpi_shutdown_comm(runtime->data_comm);
#else
    left_running = !world_is_whole_job(&runtime->world);
    if (left_running)
        return;
    starpu_mpi_shutdown();
#endif
    MPI_Comm_free(&runtime->data_comm);
}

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
