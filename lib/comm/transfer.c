#include "lib/comm/transfer.h"

#include "lib/base/error.h"

enum { BYTES_TAG = 1 };

/* StarPU-MPI 1.3 can only be shut down by all of MPI_COMM_WORLD together. After a run on fewer
 * ranks it stays, asleep and still listening on that run's communicator, for the next to use. */
static bool left_running;

int transfer_start(world *ranks) {
    if (ranks->size == 1)
        return FNC_OK;
    /* StarPU-MPI turns off fatal errors on its communicator, so it gets its own. */
    MPI_Comm_dup(ranks->comm, &ranks->data_comm);
    int result = left_running ? 0 : starpu_mpi_init_comm(NULL, NULL, 0, ranks->data_comm);
    if (result == 0)
        return FNC_OK;
    MPI_Comm_free(&ranks->data_comm);
    return fail(FNC_ERROR_SYSTEM, "StarPU-MPI did not start");
}

void transfer_stop(world *ranks) {
    if (ranks->data_comm == MPI_COMM_NULL)
        return;
#ifdef HAVE_STARPU_MPI_SHUTDOWN_COMM
    starpu_mpi_shutdown_comm(ranks->data_comm);
#else
    left_running = !world_is_whole_job(ranks);
    if (left_running) {
        ranks->data_comm = MPI_COMM_NULL;
        return;
    }
    starpu_mpi_shutdown();
#endif
    MPI_Comm_free(&ranks->data_comm);
}

starpu_data_handle_t transfer_register(const void *data, size_t size) {
    starpu_data_handle_t handle;
    starpu_vector_data_register(&handle, STARPU_MAIN_RAM, (uintptr_t)data, (uint32_t)size, 1);
    starpu_data_set_sequential_consistency_flag(handle, 0);
    return handle;
}

void transfer_all(const world *ranks, transfer *transfers, size_t count) {
    for (transfer *each = transfers; each < transfers + count; each++)
        if (each->sending) {
            traffic_note(starpu_data_get_size(each->handle));
            starpu_mpi_isend(each->handle, &each->request, each->rank, BYTES_TAG, ranks->data_comm);
        }
    for (transfer *each = transfers; each < transfers + count; each++)
        if (!each->sending)
            starpu_mpi_irecv(each->handle, &each->request, each->rank, BYTES_TAG, ranks->data_comm);
    /* Waiting on a send blocks StarPU-MPI's thread, which would then match no receive. */
    for (int sending = 0; sending < 2; sending++)
        for (transfer *each = transfers; each < transfers + count; each++)
            if (each->sending == sending)
                starpu_mpi_wait(&each->request, MPI_STATUS_IGNORE);
}

static void transfer_bytes(const world *ranks, const char *data, size_t size, int rank,
                           bool sending) {
    for (size_t done = 0; done < size; done += TRANSFER_MOST_BYTES) {
        size_t piece = size - done < TRANSFER_MOST_BYTES ? size - done : TRANSFER_MOST_BYTES;
        transfer one = {transfer_register(data + done, piece), rank, sending, NULL};
        transfer_all(ranks, &one, 1);
        starpu_data_unregister(one.handle);
    }
}

void transfer_send(const world *ranks, const void *data, size_t size, int rank) {
    transfer_bytes(ranks, data, size, rank, true);
}

void transfer_receive(const world *ranks, void *data, size_t size, int rank) {
    transfer_bytes(ranks, data, size, rank, false);
}
