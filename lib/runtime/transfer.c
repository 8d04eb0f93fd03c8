#include "lib/runtime/transfer.h"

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

starpu_data_handle_t transfer_register(const void *data, size_t size) {
    starpu_data_handle_t handle;
    starpu_vector_data_register(&handle, STARPU_MAIN_RAM, (uintptr_t)data, (uint32_t)size, 1);
    starpu_data_set_sequential_consistency_flag(handle, 0);
    return handle;
}

void transfer_all(const fnc_runtime *runtime, transfer *transfers, size_t count) {
    for (transfer *each = transfers; each < transfers + count; each++)
        if (each->sending) {
            traffic_note(starpu_data_get_size(each->handle));
            starpu_mpi_isend(each->handle, &each->request, each->rank, BYTES_TAG,
                             runtime->data_comm);
        }
    for (transfer *each = transfers; each < transfers + count; each++)
        if (!each->sending)
            starpu_mpi_irecv(each->handle, &each->request, each->rank, BYTES_TAG,
                             runtime->data_comm);
    /* Waiting on a send blocks StarPU-MPI's thread, which would then match no receive. */
    for (int sending = 0; sending < 2; sending++)
        for (transfer *each = transfers; each < transfers + count; each++)
            if (each->sending == sending)
                starpu_mpi_wait(&each->request, MPI_STATUS_IGNORE);
}

static void transfer_bytes(const fnc_runtime *runtime, const char *data, size_t size, int rank,
                           bool sending) {
    for (size_t done = 0; done < size; done += TRANSFER_MOST_BYTES) {
        size_t piece = size - done < TRANSFER_MOST_BYTES ? size - done : TRANSFER_MOST_BYTES;
        transfer one = {transfer_register(data + done, piece), rank, sending, NULL};
        transfer_all(runtime, &one, 1);
        starpu_data_unregister(one.handle);
    }
}

void transfer_send(const fnc_runtime *runtime, const void *data, size_t size, int rank) {
    transfer_bytes(runtime, data, size, rank, true);
}

void transfer_receive(const fnc_runtime *runtime, void *data, size_t size, int rank) {
    transfer_bytes(runtime, data, size, rank, false);
}
