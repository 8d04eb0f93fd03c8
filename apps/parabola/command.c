#include "apps/commands.h"
#include "apps/common/csv_writer.h"
#include "apps/common/memory.h"
#include "parallel.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define FIELD(name) offsetof(parabola_problem, search.name)

static const option_spec options[] = {
    {"m", "N", &option_integer, FIELD(m), .help = "values of a, and of b, from -1 to 1",
     .fallback = "100", .least = 1, .most = 1e9},
    {"n", "N", &option_integer, FIELD(n), .help = "values of x", .fallback = "50", .least = 1,
     .most = INFINITY},
    {"length", "L", &option_real, FIELD(length), .help = "x runs from 0 to L", .fallback = "10",
     .most = 1e100},
    {0},
};

static int prepare(run_context *run, void *state) {
    const parabola_problem *problem = state;
    double pairs = (double)problem->search.m * (double)problem->search.m;
    return fnc_rank(run->runtime) ? 0 : memory_check(pairs * sizeof(parabola_pair), "lower --m");
}

static int compute(run_context *run, void *state) {
    parabola_problem *problem = state;
    problem->checkpoint_folder = run->checkpoint.folder;
    problem->checkpoint_options = &run->checkpoint.options;
    return parabola_solve(run->runtime, problem, run->progress, run);
}

static int report(run_context *run, void *state) {
    const parabola_problem *problem = state;
    json_object_set_new(run->summary, "count", json_integer(problem->count));
    fprintf(run->closing,
            "%" PRId64 " of %" PRId64 " pairs (a, b) make a x^2 + b x + 5 negative for some x "
            "from 0 to %g.\n",
            problem->count, problem->search.m * problem->search.m, problem->search.length);

    csv_writer csv;
    if (csv_writer_open(&csv, results_path(run->results, "pairs.csv")))
        return FNC_ERROR_SYSTEM;
    csv_put_names(&csv, "a,b");
    csv_end_row(&csv);
    for (int64_t i = 0; i < problem->count; i++) {
        csv_put_real(&csv, problem->found[i].a);
        csv_put_real(&csv, problem->found[i].b);
        csv_end_row(&csv);
    }
    return csv_writer_close(&csv);
}

static void release(void *state) {
    free(((parabola_problem *)state)->found);
}

static const resume_rules resuming = {
    .deciding = (const char *const[]){"m", "n", "length", NULL},
    .any_kernel = true,
};

/* One for each tenth of a second, since starting ranks takes longer than a small search. */
static int64_t useful_cores(const void *state) {
    const parabola_problem *problem = state;
    double pairs = (double)problem->search.m * (double)problem->search.m;
    return (int64_t)fmin(ceil(pairs * (double)problem->search.n / 1e8), pairs);
}

const command_spec parabola_command = {
    .name = "parabola",
    .purpose = "Find the a and b for which a x^2 + b x + 5 goes below zero",
    .options = options,
    .state_size = sizeof(parabola_problem),
    .files = (const char *const[]){"pairs.csv", NULL},
    .resuming = &resuming,
    .useful_cores = useful_cores,
    .prepare = prepare,
    .compute = compute,
    .report = report,
    .release = release,
};
