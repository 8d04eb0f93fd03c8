#include "lib/comm/world.h"

#include "lib/base/clock.h"
#include "lib/base/error.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

traffic world_traffic;

static pid_t mpi_owner;
static int open_worlds;

/* A rank that exits with a world open is leaving the others behind. MPI_Finalize would wait for
 * them for ever; without it the launcher ends the job. */
static void finalize_mpi(void) {
    int finalized;
    MPI_Finalized(&finalized);
    if (!finalized && open_worlds == 0 && getpid() == mpi_owner)
        MPI_Finalize();
}

static void describe(world *ranks) {
    MPI_Comm_rank(ranks->comm, &ranks->rank);
    MPI_Comm_size(ranks->comm, &ranks->size);
    open_worlds++;
}

int world_open(world *ranks, MPI_Comm comm, bool launched) {
    *ranks = (world){.comm = MPI_COMM_NULL, .data_comm = MPI_COMM_NULL, .size = 1};
    int initialized, finalized, provided;
    MPI_Initialized(&initialized);
    MPI_Finalized(&finalized);
    if (comm == MPI_COMM_NULL && (!initialized || finalized) && !launched)
        return FNC_OK;
    if (finalized)
        return fail(FNC_ERROR_ARGUMENT, "MPI has already been finalised");
    if (!initialized) {
        if (comm != MPI_COMM_NULL)
            return fail(FNC_ERROR_ARGUMENT, "initialise MPI before passing a communicator");
        if (MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided) != MPI_SUCCESS)
            return fail(FNC_ERROR_SYSTEM, "MPI did not start");
        mpi_owner = getpid();
        atexit(finalize_mpi);
    }
    if (MPI_Comm_dup(comm == MPI_COMM_NULL ? MPI_COMM_WORLD : comm, &ranks->comm) != MPI_SUCCESS)
        return fail(FNC_ERROR_SYSTEM, "MPI could not duplicate the communicator");
    /* MPI cannot go on after losing a rank, so ending the job is the prompt answer. */
    MPI_Comm_set_errhandler(ranks->comm, MPI_ERRORS_ARE_FATAL);
    describe(ranks);
    return FNC_OK;
}

void world_open_host(world *host, const world *ranks) {
    *host = (world){.comm = MPI_COMM_NULL, .data_comm = MPI_COMM_NULL, .size = 1};
    if (ranks->size == 1)
        return;
    MPI_Comm_split_type(ranks->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host->comm);
    describe(host);
}

void world_close(world *ranks) {
    if (ranks->comm == MPI_COMM_NULL)
        return;
    MPI_Comm_free(&ranks->comm);
    open_worlds--;
}

bool world_is_whole_job(const world *ranks) {
    int size = 1;
    if (ranks->comm != MPI_COMM_NULL)
        MPI_Comm_size(MPI_COMM_WORLD, &size);
    return size == ranks->size;
}

void world_wait(MPI_Request *request) {
    double start = fnc_seconds();
    for (;;) {
        int done;
        MPI_Test(request, &done, MPI_STATUS_IGNORE);
        if (done)
            return;
        rest_after(fnc_seconds() - start);
    }
}

static void finish_collective(MPI_Request *request) {
    world_traffic.collectives++;
    world_wait(request);
}

/* Open MPI looks at its queue first and reads the network afterwards, so one try sees nothing. */
bool world_probe(const world *ranks, int source, int tag, MPI_Status *envelope) {
    int arrived = 0;
    for (int try = 0; try < 2 && !arrived; try++)
        MPI_Iprobe(source, tag, ranks->comm, &arrived, envelope);
    return arrived;
}

void world_reduce(const world *ranks, int64_t *values, int count, MPI_Op operation) {
    if (ranks->size == 1)
        return;
    MPI_Request request;
    MPI_Iallreduce(MPI_IN_PLACE, values, count, MPI_INT64_T, operation, ranks->comm, &request);
    finish_collective(&request);
}

int64_t world_max(const world *ranks, int64_t value) {
    world_reduce(ranks, &value, 1, MPI_MAX);
    return value;
}

int64_t world_sum(const world *ranks, int64_t value) {
    world_reduce(ranks, &value, 1, MPI_SUM);
    return value;
}

int64_t world_sum_below(const world *ranks, int64_t value) {
    int64_t sum = value;
    if (ranks->size > 1) {
        MPI_Request request;
        MPI_Iscan(&value, &sum, 1, MPI_INT64_T, MPI_SUM, ranks->comm, &request);
        finish_collective(&request);
    }
    return sum - value;
}

void world_broadcast(const world *ranks, void *data, size_t size, int root) {
    const size_t largest_piece = (size_t)1 << 30;
    for (size_t sent = 0; ranks->size > 1 && sent < size; sent += largest_piece) {
        size_t piece = size - sent < largest_piece ? size - sent : largest_piece;
        MPI_Request request;
        MPI_Ibcast((char *)data + sent, (int)piece, MPI_BYTE, root, ranks->comm, &request);
        finish_collective(&request);
    }
}

void world_allgather(const world *ranks, const void *mine, size_t size, void *all) {
    if (ranks->size == 1) {
        memcpy(all, mine, size);
        return;
    }
    MPI_Request request;
    MPI_Iallgather(mine, (int)size, MPI_BYTE, all, (int)size, MPI_BYTE, ranks->comm, &request);
    finish_collective(&request);
}

/* Bruck's algorithm: what a rank holds doubles with each message. */
void world_allgather_rotated(const world *ranks, double *all, const int64_t *ends) {
    for (int held = 1; held < ranks->size; held *= 2) {
        int parts = held < ranks->size - held ? held : ranks->size - held;
        MPI_Request receive, send;
        MPI_Irecv(all + ends[held - 1], (int)(ends[held + parts - 1] - ends[held - 1]), MPI_DOUBLE,
                  (ranks->rank + held) % ranks->size, GATHER_TAG, ranks->comm, &receive);
        MPI_Isend(all, (int)ends[parts - 1], MPI_DOUBLE,
                  (ranks->rank - held + ranks->size) % ranks->size, GATHER_TAG, ranks->comm, &send);
        traffic_note(ends[parts - 1] * sizeof *all);
        world_wait(&receive);
        world_wait(&send);
    }
}

int world_lowest_rank_with(const world *ranks, bool condition) {
    return (int)-world_max(ranks, condition ? -ranks->rank : -ranks->size);
}

int world_agree_across(const world *ranks, int status) {
    int first = world_lowest_rank_with(ranks, status != FNC_OK);
    if (first == ranks->size)
        return FNC_OK;
    saved_error error = {0};
    error_save(&error, status);
    world_broadcast(ranks, &error, sizeof error, first);
    return error_raise(&error);
}

int world_check_same(const world *ranks, uint64_t value, const char *what) {
    uint64_t first_value = value;
    world_broadcast(ranks, &first_value, sizeof first_value, 0);
    int other = world_lowest_rank_with(ranks, value != first_value);
    if (other == ranks->size)
        return FNC_OK;
    return fail(FNC_ERROR_ARGUMENT, "ranks 0 and %d have different %s", other, what);
}
