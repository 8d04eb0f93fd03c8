/* The ranks of a run, and the small collective messages between them. With one rank nothing here
 * touches MPI, which may not even be started. */
#ifndef FNC_WORLD_H
#define FNC_WORLD_H

#include <mpi.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The tags of plain MPI messages. */
enum { REPORT_TAG = 1, ANSWER_TAG, GATHER_TAG, SIZE_TAG };

typedef struct world {
    MPI_Comm comm;      /* our own duplicate, or MPI_COMM_NULL */
    MPI_Comm data_comm; /* StarPU-MPI's, between transfer_start and transfer_stop */
    int rank, size;
} world;

/* What this rank has sent since fnc_start. Only one thread is ever in MPI. */
typedef struct traffic {
    int64_t messages, bytes; /* to single ranks, those of the all-gather of a step included */
    int64_t collectives;     /* MPI's own */
} traffic;

extern traffic world_traffic;

static inline void traffic_note(size_t bytes) {
    world_traffic.messages++;
    world_traffic.bytes += (int64_t)bytes;
}

/* Opens a world on `comm`. MPI_COMM_NULL means every rank of the job, which is this process alone
 * unless it was `launched` or the program has started MPI. */
int world_open(world *ranks, MPI_Comm comm, bool launched);

/* The ranks that share this one's host. */
void world_open_host(world *host, const world *ranks);

void world_close(world *ranks);

/* Whether these are all the ranks of the job. */
bool world_is_whole_job(const world *ranks);

/* As fnc_agree. */
int world_agree_across(const world *ranks, int status);

/* The same, in a form that shows static analysis that a local failure stays one. */
static inline int world_agree(const world *ranks, int status) {
    int agreed = world_agree_across(ranks, status);
    return agreed != 0 ? agreed : status;
}

/* Refuses ranks whose values differ, saying that they "have different `what`". */
int world_check_same(const world *ranks, uint64_t value, const char *what);

/* The lowest rank on which `condition` holds, or the number of ranks. */
int world_lowest_rank_with(const world *ranks, bool condition);

/* In place. */
void world_reduce(const world *ranks, int64_t *values, int count, MPI_Op operation);

int64_t world_max(const world *ranks, int64_t value);
int64_t world_sum(const world *ranks, int64_t value);
int64_t world_sum_below(const world *ranks, int64_t value); /* over the lower ranks */
void world_broadcast(const world *ranks, void *data, size_t size, int root);
void world_allgather(const world *ranks, const void *mine, size_t size, void *all);

/* Gathers parts of any length in a logarithmic number of messages. Part i is that of rank
 * (rank + i) % size and ends at all[ends[i]]. The caller fills in part 0, its own. */
void world_allgather_rotated(const world *ranks, double *all, const int64_t *ends);

/* MPI_Wait that gives the core away during a long wait. */
void world_wait(MPI_Request *request);

/* Whether a message has arrived. */
bool world_probe(const world *ranks, int source, int tag, MPI_Status *envelope);

#endif
