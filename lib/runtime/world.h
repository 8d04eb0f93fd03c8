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
    MPI_Comm comm; /* our own duplicate, or MPI_COMM_NULL */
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

bool under_launcher(void);

/* Opens a world on `comm`. MPI_COMM_NULL means every rank that the launcher started, if any. */
int world_open(world *ranks, MPI_Comm comm);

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

/* world_agree and then world_check_same, in a single message when all is well. */
int world_agree_on_arguments_across(const world *ranks, int status, uint64_t digest,
                                    const char *what);

static inline int world_agree_on_arguments(const world *ranks, int status, uint64_t digest,
                                           const char *what) {
    int agreed = world_agree_on_arguments_across(ranks, status, digest, what);
    return agreed != 0 ? agreed : status;
}

int64_t world_max(const world *ranks, int64_t value);
int64_t world_sum(const world *ranks, int64_t value);
void world_broadcast(const world *ranks, void *data, size_t size, int root);
void world_allgather(const world *ranks, const void *mine, size_t size, void *all);

/* Gathers parts of any length in a logarithmic number of messages. Part i is that of rank
 * (rank + i) % size and ends at all[ends[i]]. The caller fills in part 0, its own. */
void world_allgather_rotated(const world *ranks, double *all, const int64_t *ends);

/* MPI_Wait that gives the core away during a long wait. */
void world_wait(MPI_Request *request);

/* Whether a message has arrived. */
bool world_probe(const world *ranks, int source, int tag, MPI_Status *envelope);

void sleep_seconds(double seconds);

/* A pause in a polling loop that has waited this long, short enough to add a hundredth at most. */
void rest_after(double waited);

#endif
