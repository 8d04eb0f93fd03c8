#include "lib/comm/transfer.h"

#include "lib/base/error.h"

#include <sched.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { BYTES_TAG = 1 };

/* StarPU-MPI 1.3 can only be shut down by all of MPI_COMM_WORLD together. After a run on fewer
 * ranks it stays, asleep and still listening on that run's communicator, for the next to use. */
static bool left_running;

/* StarPU-MPI's thread, once it has shown itself. */
static _Atomic pid_t carrier;
static bool carrier_gives_way;

/* The thread shares worker 0's core. Were it to take that core at each request, an exchange would
 * cost fifteen switches of thread in place of two. */
static void set_carrier_gives_way(bool gives_way) {
    if (!carrier || gives_way == carrier_gives_way)
        return;
    carrier_gives_way = gives_way;
    if (sched_getscheduler(carrier) == (gives_way ? SCHED_OTHER : SCHED_BATCH))
        sched_setscheduler(carrier, gives_way ? SCHED_BATCH : SCHED_OTHER,
                           &(struct sched_param){0});
}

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
    set_carrier_gives_way(false);
    carrier = 0;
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

typedef struct countdown {
    atomic_size_t left;
    pthread_t waiter;
    sem_t finished;
} countdown;

static void count_down(void *argument) {
    countdown *open = argument;
    if (!carrier && !pthread_equal(open->waiter, pthread_self()))
        carrier = (pid_t)syscall(SYS_gettid);
    if (--open->left == 0)
        sem_post(&open->finished);
}

void transfer_all(const world *ranks, const transfer *transfers, size_t count) {
    if (count == 0)
        return;
    countdown open = {count, .waiter = pthread_self()};
    sem_init(&open.finished, 0, 0);
    set_carrier_gives_way(true);
    for (int sending = 1; sending >= 0; sending--)
        for (const transfer *each = transfers; each < transfers + count; each++) {
            if (each->sending != sending)
                continue;
            if (sending)
                traffic_note(starpu_data_get_size(each->handle));
            (sending ? starpu_mpi_isend_detached : starpu_mpi_irecv_detached)(
                each->handle, each->rank, BYTES_TAG, ranks->data_comm, count_down, &open);
        }
    while (sem_wait(&open.finished) != 0)
        continue;
    sem_destroy(&open.finished);
}

/* Worker 0 may be in a long call meanwhile, so here the thread must take the core at once. */
static void transfer_bytes(const world *ranks, const char *data, size_t size, int rank,
                           bool sending) {
    set_carrier_gives_way(false);
    for (size_t done = 0; done < size; done += TRANSFER_MOST_BYTES) {
        size_t piece = size - done < TRANSFER_MOST_BYTES ? size - done : TRANSFER_MOST_BYTES;
        starpu_data_handle_t handle = transfer_register(data + done, piece);
        if (sending) {
            traffic_note(piece);
            starpu_mpi_send(handle, rank, BYTES_TAG, ranks->data_comm);
        } else {
            starpu_mpi_recv(handle, rank, BYTES_TAG, ranks->data_comm, MPI_STATUS_IGNORE);
        }
        starpu_data_unregister(handle);
    }
}

void transfer_send(const world *ranks, const void *data, size_t size, int rank) {
    transfer_bytes(ranks, data, size, rank, true);
}

void transfer_receive(const world *ranks, void *data, size_t size, int rank) {
    transfer_bytes(ranks, data, size, rank, false);
}
