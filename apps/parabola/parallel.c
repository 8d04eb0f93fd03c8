/* Hands the serial model to the library: one evaluation for each pair (a, b). */
#include "parallel.h"

#include <stdlib.h>

static int initialize(void *user, fnc_inputs *inputs) {
    const parabola_problem *problem = user;
    return fnc_inputs_set_count(inputs, problem->search.m * problem->search.m);
}

static int func(void *user, fnc_call *call) {
    const parabola_problem *problem = user;
    parabola_pair pair = parabola_pair_at(&problem->search, fnc_call_index(call));
    double minimum = parabola_minimum(&problem->search, pair);
    return fnc_call_set_output(call, &minimum, sizeof minimum);
}

static int keep(parabola_problem *problem, parabola_pair pair) {
    if (problem->count == problem->room) {
        problem->room = 2 * problem->room + 1;
        parabola_pair *larger = reallocarray(problem->found, problem->room, sizeof pair);
        if (!larger)
            return fnc_fail("out of memory for the pairs found; lower --m");
        problem->found = larger;
    }
    problem->found[problem->count++] = pair;
    return 0;
}

static int finalize(void *user, const fnc_outputs *outputs) {
    parabola_problem *problem = user;
    int64_t first = fnc_outputs_first(outputs), end = first + fnc_outputs_count(outputs);
    int status = 0;
    for (int64_t index = first; index < end && !status; index++) {
        const double *minimum = fnc_outputs_get(outputs, index, NULL);
        if (*minimum < 0)
            status = keep(problem, parabola_pair_at(&problem->search, index));
    }
    return status;
}

int parabola_solve(fnc_runtime *runtime, parabola_problem *problem, fnc_progress_fn *progress,
                   void *progress_user) {
    fnc_sweep_options options = {.size = sizeof options,
                                 .thread_safe = 1,
                                 .streaming = 1,
                                 .progress = progress,
                                 .progress_user = progress_user,
                                 .checkpoint_folder = problem->checkpoint_folder,
                                 .checkpoint_options = problem->checkpoint_options};
    return fnc_solve_problem(runtime, initialize, func, finalize, problem, &options);
}
