/* One timed sweep, for sweep.py: sweep.bench METHOD LOAD CALLS ROUNDS
 * METHOD: loop (serial), static (the paper's split in plain MPI), funcentric or streaming.
 * LOAD: even, costly-first, costly-last, slow-rank or failure. ROUNDS sets the cost of a call.
 * Prints the seconds, the sum of the outputs and rank 0's peak memory in kB. */
#include "tests/bench/work.h"

#include <funcentric.h>
#include <mpi.h>
#include <stdio.h>
#include <string.h>

enum { COSTLY_PART = 100, COSTLY_FACTOR = 400, SLOWDOWN = 3 };

typedef struct load {
    int64_t calls, rounds, costly_from, costly_to;
    double sum;
    double failure_time;
    int fails;
} load;

__attribute__((noinline)) static double evaluate(const load *work, int64_t index) {
    int costly = index >= work->costly_from && index < work->costly_to;
    return (double)index + burn(work->rounds * (costly ? COSTLY_FACTOR : 1));
}

static int initialize(void *user, fnc_inputs *inputs) {
    return fnc_inputs_set_count(inputs, ((load *)user)->calls);
}

static int func(void *user, fnc_call *call) {
    load *work = user;
    if (work->fails && fnc_call_index(call) > work->calls / 4) {
        work->failure_time = fnc_seconds();
        return 1;
    }
    double output = evaluate(work, fnc_call_index(call));
    return fnc_call_set_output(call, &output, sizeof output);
}

static int finalize(void *user, const fnc_outputs *outputs) {
    int64_t first = fnc_outputs_first(outputs), end = first + fnc_outputs_count(outputs);
    double sum = 0;
    for (int64_t index = first; index < end; index++)
        sum += *(const double *)fnc_outputs_get(outputs, index, NULL);
    ((load *)user)->sum += sum;
    return 0;
}

static void split_statically(load *work, int rank, int ranks) {
    int64_t count = work->calls / ranks;
    double *outputs = calloc(work->calls, sizeof *outputs);
    for (int64_t i = 0; i < count; i++)
        outputs[i] = evaluate(work, rank * count + i);
    if (ranks > 1)
        MPI_Gather(rank ? outputs : MPI_IN_PLACE, (int)count, MPI_DOUBLE, outputs, (int)count,
                   MPI_DOUBLE, 0, MPI_COMM_WORLD);
    for (int64_t i = 0; rank == 0 && i < count * ranks; i++)
        work->sum += outputs[i];
    free(outputs);
}

int main(int argc, char **argv) {
    fnc_runtime *runtime;
    if (argc != 5 || fnc_start(&runtime, NULL))
        return 2;
    const char *method = argv[1], *kind = argv[2];
    int rank = (int)fnc_rank(runtime), ranks = (int)fnc_ranks(runtime);
    load work = {.calls = strtoll(argv[3], NULL, 10), .rounds = strtoll(argv[4], NULL, 10)};
    if (strcmp(kind, "costly-last") == 0)
        work.costly_from = work.calls - work.calls / COSTLY_PART;
    if (strncmp(kind, "costly", 6) == 0)
        work.costly_to = work.costly_from + work.calls / COSTLY_PART;
    if (strcmp(kind, "slow-rank") == 0 && rank == 1)
        work.rounds *= SLOWDOWN;
    work.fails = strcmp(kind, "failure") == 0 && rank == 0;

    int status = fnc_agree(runtime, 0);
    double start = fnc_seconds();
    if (strcmp(method, "loop") == 0 || strcmp(method, "static") == 0) {
        split_statically(&work, rank, ranks);
    } else {
        fnc_sweep_options options = {
            .size = sizeof options, .thread_safe = 1, .streaming = !strcmp(method, "streaming")};
        status = fnc_solve_problem(runtime, initialize, func, finalize, &work, &options);
    }
    double seconds = fnc_seconds() - (work.fails ? work.failure_time : start);
    if (rank == 0)
        printf("%.6f %.17g %ld\n", seconds, work.sum, peak_kilobytes());
    fnc_stop(&runtime);
    return (status != 0) != (strcmp(kind, "failure") == 0);
}
