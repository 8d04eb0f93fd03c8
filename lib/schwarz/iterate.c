/* fnc_additive_schwarz_iterations: set_bc and solve everywhere, communicate, test, repeat. */
#include "lib/runtime/progress.h"
#include "lib/schwarz/anderson.h"
#include "lib/schwarz/change.h"
#include "lib/schwarz/overlap.h"

#include <string.h>

typedef struct schwarz {
    fnc_subdomain_fn *subdomain_solve, *set_bc;
    fnc_communicate_fn *communicate;
    fnc_convergence_test_fn *convergence_test;
    int64_t max_iter;
    double threshold;
    void *user;
    fnc_schwarz_options options;
    fnc_decomposition *decomposition;
    fnc_solution *solution, *previous;
} schwarz;

static void keep_previous(void *context, fnc_subdomain *subdomain) {
    const schwarz *run = context;
    if (subdomain->unit.on_device)
        unit_check(&subdomain->unit, run->decomposition->device_steps->copy_solution(
                                         subdomain, run->solution, run->previous));
    else
        memcpy(field_of(run->previous, subdomain, 0), field_of(run->solution, subdomain, 0),
               values_length(run->solution, subdomain) * sizeof(double));
}

static void forget_norms(void *context, fnc_subdomain *subdomain) {
    (void)context;
    subdomain->change = subdomain->norm = 0;
    subdomain->diverged = false;
}

static void send_edges(void *context, fnc_subdomain *subdomain) {
    const schwarz *run = context;
    overlap_pack(run->solution, subdomain);
    if (run->previous)
        change_measure_owned(run->solution, run->previous, subdomain);
}

static void receive_edges(void *context, fnc_subdomain *subdomain) {
    const schwarz *run = context;
    overlap_unpack(run->solution, subdomain);
    if (run->previous)
        change_measure_received(run->solution, run->previous, subdomain);
}

static void measure(void *context, fnc_subdomain *subdomain) {
    const schwarz *run = context;
    change_measure_owned(run->solution, run->previous, subdomain);
    change_measure_received(run->solution, run->previous, subdomain);
}

static int solve_everywhere(schwarz *run, void (*after)(void *, fnc_subdomain *)) {
    subdomain_job job = {.set_bc = run->set_bc,
                         .function = run->subdomain_solve,
                         .name = "subdomain_solve",
                         .user = run->user,
                         .before = run->previous ? keep_previous : forget_norms,
                         .after = after,
                         .context = run};
    return decomposition_run(run->decomposition, subdomain_solve_codelets, &job);
}

static int visit(schwarz *run, void (*step)(void *, fnc_subdomain *)) {
    return decomposition_run(run->decomposition, subdomain_visit_codelets,
                             &(subdomain_job){.before = step, .context = run});
}

/* The default exchange is folded into the tasks before and after it. An error may be this rank's
 * alone, but the neighbours wait for the edges all the same. */
static int solve_and_exchange(schwarz *run) {
    int status = solve_everywhere(run, send_edges);
    overlap_carry(run->solution);
    return status ? status : visit(run, receive_edges);
}

static int solve_and_communicate(schwarz *run) {
    fnc_runtime *runtime = run->decomposition->runtime;
    if (run->communicate == fnc_communicate) {
        TRY(overlap_prepare(run->solution));
        return change_report(run->solution, solve_and_exchange(run));
    }
    TRY(world_agree(&runtime->world, solve_everywhere(run, NULL)));
    collective_callback outer = runtime_begin_callback(runtime);
    TRY(runtime_end_callback(runtime, outer, "communicate",
                             run->communicate(run->user, run->solution)));
    return change_report(run->solution, run->previous ? visit(run, measure) : FNC_OK);
}

static int test_convergence(schwarz *run) {
    fnc_runtime *runtime = run->decomposition->runtime;
    fnc_convergence_test_fn *test = run->convergence_test;
    int64_t *verdict = &run->solution->report.converged, converged = 0;
    if (test == fnc_simple_convergence_test || test == fnc_global_convergence_test)
        return test(NULL, run->solution, run->previous, run->threshold, verdict);
    collective_callback outer = runtime_begin_callback(runtime);
    TRY(runtime_end_callback(
        runtime, outer, "convergence_test",
        test(run->user, run->solution, run->previous, run->threshold, &converged)));
    *verdict = !world_max(&runtime->world, !converged);
    return FNC_OK;
}

static int report_progress(const schwarz *run, progress_meter *progress, bool is_last) {
    if (!run->options.progress)
        return FNC_OK;
    double done = (double)run->solution->report.iterations;
    return world_agree(&run->decomposition->runtime->world,
                       is_last || progress_is_due(progress) ? progress_report(progress, done) : 0);
}

static int iterate(schwarz *run, anderson *accelerator) {
    fnc_decomposition *decomposition = run->decomposition;
    const fnc_schwarz_report *report = &run->solution->report;
    progress_meter progress = progress_begin(decomposition->runtime, run->options.progress,
                                             run->options.progress_user, (double)run->max_iter, 0);
    while (!report->converged && report->iterations < run->max_iter) {
        decomposition->iteration = report->iterations;
        if (report->iterations > 0)
            TRY(anderson_mix(accelerator));
        TRY(decomposition_rebalance(decomposition));
        TRY(solve_and_communicate(run));
        TRY(test_convergence(run));
        TRY(report_progress(run, &progress, false));
    }
    return report_progress(run, &progress, true);
}

static int read_arguments(schwarz *run, const fnc_schwarz_options *options) {
    TRY(options_read(&run->options, sizeof run->options, options));
    if (!run->subdomain_solve)
        return fail(FNC_ERROR_ARGUMENT, "Schwarz iterations need subdomain_solve");
    if (run->max_iter < 0 || !(run->threshold >= 0))
        return fail(FNC_ERROR_ARGUMENT, "max_iter and the threshold cannot be negative or NaN");
    if (run->options.acceleration < 0 || run->options.acceleration > ANDERSON_MOST_DEPTH)
        return fail(FNC_ERROR_ARGUMENT, "acceleration must be from 0 to %d", ANDERSON_MOST_DEPTH);
    if (run->options.no_norms &&
        (run->options.acceleration || run->convergence_test == fnc_simple_convergence_test ||
         run->convergence_test == fnc_global_convergence_test))
        return fail(FNC_ERROR_ARGUMENT,
                    "no_norms needs a convergence_test of your own, and no acceleration");
    if (run->decomposition->iterating)
        return fail(FNC_ERROR_ARGUMENT, "the decomposition is in use by Schwarz iterations");
    return FNC_OK;
}

/* Everything that decides which collective calls follow. */
static uint64_t argument_digest(const schwarz *run) {
    int64_t facts[] = {0,
                       run->max_iter,
                       run->options.acceleration,
                       run->solution->fields,
                       !run->options.progress,
                       !run->options.no_norms,
                       run->communicate == fnc_communicate,
                       run->convergence_test == fnc_simple_convergence_test,
                       run->convergence_test == fnc_global_convergence_test};
    memcpy(facts, &run->threshold, sizeof run->threshold);
    return fnc_fingerprint(facts, sizeof facts, 0);
}

int fnc_additive_schwarz_iterations(fnc_subdomain_fn *subdomain_solve,
                                    fnc_communicate_fn *communicate, fnc_subdomain_fn *set_bc,
                                    int64_t max_iter, double threshold, fnc_solution *solution,
                                    fnc_convergence_test_fn *convergence_test, void *user,
                                    const fnc_schwarz_options *options) {
    TRY(solution_check(solution, __func__));
    fnc_decomposition *decomposition = solution->decomposition;
    schwarz run = {.subdomain_solve = subdomain_solve,
                   .set_bc = set_bc,
                   .communicate = communicate ? communicate : fnc_communicate,
                   .convergence_test =
                       convergence_test ? convergence_test : fnc_simple_convergence_test,
                   .max_iter = max_iter,
                   .threshold = threshold,
                   .user = user,
                   .decomposition = decomposition,
                   .solution = solution};
    int status = read_arguments(&run, options);
    TRY(world_agree_on_arguments(&decomposition->runtime->world, status, argument_digest(&run),
                                 "arguments for the Schwarz iterations"));
    if (!run.options.no_norms)
        TRY(solution_borrow(decomposition, solution->fields, ROLE_PREVIOUS, &run.previous));

    anderson accelerator;
    solution->report = (fnc_schwarz_report){0};
    decomposition->iterating = solution;
    status = anderson_create(&accelerator, solution, run.previous, run.options.acceleration);
    if (status == FNC_OK)
        status = iterate(&run, &accelerator);
    anderson_destroy(&accelerator);
    decomposition->iterating = NULL;
    return status;
}
