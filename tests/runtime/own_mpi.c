/* A program that uses MPI itself, started with plain MPI_Init. */
#include "tests/parallel.h"

#include <funcentric_mpi.h>

enum { COUNT = 200 };

typedef struct team {
    int64_t factor, sum;
} team;

static int initialize(void *user, fnc_inputs *inputs) {
    (void)user;
    return fnc_inputs_set_count(inputs, COUNT);
}

static int multiply(void *user, fnc_call *call) {
    int64_t product = ((team *)user)->factor * fnc_call_index(call);
    sleep_milliseconds(product % 10 == 0);
    return fnc_call_set_output(call, &product, sizeof product);
}

static int add_up(void *user, const fnc_outputs *outputs) {
    for (int64_t i = 0; i < COUNT; i++)
        ((team *)user)->sum += *(const int64_t *)fnc_outputs_get(outputs, i, NULL);
    return 0;
}

static bool team_solves(int64_t factor) {
    team ours = {.factor = factor};
    return fnc_solve_problem(runtime, initialize, multiply, add_up, &ours, NULL) == FNC_OK &&
           (fnc_rank(runtime) != 0 || ours.sum == factor * COUNT * (COUNT - 1) / 2);
}

int main(void) {
    bool early = failed_with(fnc_start_on_communicator(&runtime, MPI_COMM_WORLD, NULL),
                             FNC_ERROR_ARGUMENT, "initialise MPI");
    int rank, size, team_size, message = 0;
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    MPI_Comm half;
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, -rank, &half);
    MPI_Comm_size(half, &team_size);
    bool teams = fnc_start_on_communicator(&runtime, half, NULL) == FNC_OK &&
                 fnc_ranks(runtime) == team_size && team_solves(3 + rank % 2);
    fnc_stop(&runtime);
    MPI_Comm_free(&half);

    MPI_Request any_message;
    MPI_Irecv(&message, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &any_message);
    start_testing();
    ok_everywhere(early, "a communicator is refused before MPI_Init");
    ok_everywhere(teams, "two halves of the job solve different problems at once");
    ok_everywhere(fnc_ranks(runtime) == size && team_solves(7), "fnc_start uses the running MPI");
    ok_everywhere(size == 1 || (fnc_warning(runtime) && strstr(fnc_warning(runtime), "SERIALIZED")),
                  "and warns of its thread level");
    MPI_Send(&(int){1234}, 1, MPI_INT, rank, 0, MPI_COMM_WORLD);
    MPI_Wait(&any_message, MPI_STATUS_IGNORE);
    ok_everywhere(message == 1234, "the library's messages stay off the program's communicator");

    int status = stop_testing();
    return MPI_Finalize() != MPI_SUCCESS || status;
}
