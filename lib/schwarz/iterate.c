/* fnc_additive_schwarz_iterations: set_bc and solve everywhere, communicate, test, repeat. */
#include "lib/base/guard.h"
#include "lib/base/options.h"
#include "lib/mesh/migration.h"
#include "lib/mesh/overlap.h"
#include "lib/mesh/solution.h"
#include "lib/mesh/visit.h"
#include "lib/runtime/progress.h"
#include "lib/schwarz/anderson.h"
#include "lib/schwarz/change.h"
#include "lib/schwarz/coarse.h"
#include "lib/schwarz/coarse_matrix.h"
#include "lib/schwarz/estimate.h"

#include <math.h>
#include <string.h>

GUARDED_1(call_communicate, fnc_solution *)
GUARDED_4(call_convergence_test, fnc_solution *, fnc_solution *, double, int64_t *)

typedef struct schwarz schwarz;

/* How the overlaps get across. The first and last steps are folded into each subdomain's tasks. */
typedef struct exchange {
    void (*after_solve)(void *run, fnc_subdomain *subdomain);
    int (*carry)(schwarz *run, int status); /* collective; an error may be this rank's alone */
    void (*after_carry)(void *run, fnc_subdomain *subdomain);
} exchange;

struct schwarz {
    exchange exchange;
    fnc_subdomain_fn *subdomain_solve, *set_bc;
    fnc_communicate_fn *communicate;
    fnc_convergence_test_fn *convergence_test;
    int64_t max_iter;
    double threshold;
    void *user;
    fnc_schwarz_options options;
    fnc_decomposition *decomposition;
    fnc_solution *solution, *previous;
    anderson accelerator;
    coarse_level coarse;
    estimator estimator;
};

static void keep_previous(void *context, fnc_subdomain *subdomain) {
    const schwarz *run = context;
    unit_check(&subdomain->unit,
               methods_for(subdomain)->copy_solution(subdomain, run->solution, run->previous));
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

/* The neighbours wait for the edges even if we have failed. */
static int carry_edges(schwarz *run, int status) {
    overlap_carry(run->solution);
    return status;
}

static void correct_and_send_edges(void *context, fnc_subdomain *subdomain) {
    coarse_correct(&((const schwarz *)context)->coarse, subdomain);
    send_edges(context, subdomain);
}

static int correct_and_carry_edges(schwarz *run, int status) {
    TRY(coarse_solve(&run->coarse, status));
    subdomain_job job = {.before = correct_and_send_edges, .context = run, .needs_host = true};
    return carry_edges(run, decomposition_run(run->decomposition, subdomain_visit_codelets, &job));
}

static int carry_by_callback(schwarz *run, int status) {
    fnc_runtime *runtime = run->decomposition->runtime;
    TRY(world_agree(&runtime->world, status));
    error_clear();
    return runtime_end_callback(runtime, "communicate",
                                call_communicate(run->communicate, run->user, run->solution));
}

static exchange choose_exchange(const schwarz *run) {
    if (run->options.coarse)
        return (exchange){NULL, correct_and_carry_edges, receive_edges};
    if (run->communicate == fnc_communicate)
        return (exchange){send_edges, carry_edges, receive_edges};
    return (exchange){NULL, carry_by_callback, run->previous ? measure : NULL};
}

/* An error is this rank's alone. */
static int set_bc_and_solve(schwarz *run) {
    subdomain_job job = {.set_bc = run->set_bc,
                         .function = run->subdomain_solve,
                         .name = "subdomain_solve",
                         .user = run->user,
                         .before = run->previous ? keep_previous : forget_norms,
                         .after = run->exchange.after_solve,
                         .context = run};
    return decomposition_run(run->decomposition, subdomain_solve_codelets, &job);
}

/* Collective. Also shares any rank's `status`, and fills in the report. */
static int communicate(schwarz *run, int status) {
    status = run->exchange.carry(run, status);
    if (status == FNC_OK && run->exchange.after_carry)
        status = decomposition_run(
            run->decomposition, subdomain_visit_codelets,
            &(subdomain_job){.before = run->exchange.after_carry, .context = run});
    TRY(change_report(run->solution, status));
    run->solution->report.setup_rounds = run->coarse.rounds;
    if (run->previous)
        estimate_update(&run->estimator, run->solution, run->accelerator.amplification);
    return FNC_OK;
}

/* These need only the report, and so no message. Counts from 1, and is 0 for any other test. */
static int place_among_ready_tests(fnc_convergence_test_fn *test) {
    return (test == fnc_simple_convergence_test) + 2 * (test == fnc_global_convergence_test) +
           3 * (test == fnc_error_convergence_test);
}

static int test_convergence(schwarz *run) {
    fnc_runtime *runtime = run->decomposition->runtime;
    fnc_convergence_test_fn *test = run->convergence_test;
    int64_t *verdict = &run->solution->report.converged, converged = 0;
    if (place_among_ready_tests(test))
        return test(NULL, run->solution, run->previous, run->threshold, verdict);
    error_clear();
    TRY(runtime_end_callback(runtime, "convergence_test",
                             call_convergence_test(test, run->user, run->solution, run->previous,
                                                   run->threshold, &converged)));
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

static int refresh_coarse_level(schwarz *run) {
    bool is_new = false;
    TRY(run->options.coarse ? coarse_refresh(&run->coarse, &is_new) : FNC_OK);
    if (is_new)
        anderson_restart(&run->accelerator);
    return FNC_OK;
}

static int iterate(schwarz *run, progress_meter *progress) {
    const fnc_schwarz_report *report = &run->solution->report;
    while (!report->converged && report->iterations < run->max_iter) {
        run->decomposition->iteration = report->iterations;
        if (report->iterations > 0)
            TRY(anderson_mix(&run->accelerator));
        TRY(decomposition_rebalance(run->decomposition));
        TRY(refresh_coarse_level(run));
        TRY(overlap_prepare(run->solution));
        int solved = set_bc_and_solve(run);
        TRY(communicate(run, solved));
        TRY(test_convergence(run));
        TRY(report_progress(run, progress, false));
    }
    estimate_finish(&run->estimator, run->solution);
    return report_progress(run, progress, true);
}

static void clear_notes(const fnc_decomposition *decomposition) {
    for (int64_t index = 0; index < decomposition->count; index++)
        if (decomposition->subdomains[index])
            memset(decomposition->subdomains[index]->notes, 0, sizeof(double[FNC_NOTES]));
}

static int read_coarse_options(schwarz *run) {
    enum { USUAL_ACCELERATION = 20 };
    fnc_schwarz_options *options = &run->options;
    const fnc_solution *basis = options->coarse_basis;
    options->coarse = options->coarse || basis;
    if (!options->coarse)
        return FNC_OK;
    if (run->communicate != fnc_communicate)
        return fail(FNC_ERROR_ARGUMENT, "a coarse level needs the library's own communicate");
    if (basis && (basis->decomposition != run->decomposition || basis == run->solution ||
                  basis->fields % run->solution->fields != 0))
        return fail(FNC_ERROR_ARGUMENT, "a coarse basis must be another solution on the same "
                                        "decomposition, with a multiple of the solution's fields");
    if (options->acceleration == 0)
        options->acceleration = USUAL_ACCELERATION;
    return coarse_matrix_check_solver();
}

static int read_arguments(schwarz *run, const fnc_schwarz_options *options) {
    TRY(OPTIONS_READ(
        fnc_schwarz_options, &run->options, options, SIZE_UP_TO(fnc_schwarz_options, acceleration),
        SIZE_UP_TO(fnc_schwarz_options, progress_user), SIZE_UP_TO(fnc_schwarz_options, no_norms)));
    TRY(read_coarse_options(run));
    if (!run->subdomain_solve)
        return fail(FNC_ERROR_ARGUMENT, "Schwarz iterations need subdomain_solve");
    if (run->max_iter < 0 || !(run->threshold >= 0) || !(run->options.trusted_change >= 0))
        return fail(FNC_ERROR_ARGUMENT, "max_iter and the thresholds cannot be negative or NaN");
    if (run->options.acceleration < 0 || run->options.acceleration > ANDERSON_MOST_DEPTH)
        return fail(FNC_ERROR_ARGUMENT, "acceleration must be from 0 to %d", ANDERSON_MOST_DEPTH);
    if (run->options.no_norms &&
        (run->options.acceleration || place_among_ready_tests(run->convergence_test)))
        return fail(FNC_ERROR_ARGUMENT,
                    "no_norms needs a convergence_test of your own, and no acceleration");
    if (run->decomposition->iterating)
        return fail(FNC_ERROR_ARGUMENT, "the decomposition is in use by Schwarz iterations");
    return FNC_OK;
}

/* Everything that decides which collective calls follow. */
static uint64_t argument_digest(const schwarz *run) {
    const fnc_schwarz_options *options = &run->options;
    const double thresholds[] = {run->threshold, options->trusted_change};
    const int64_t facts[] = {run->max_iter,
                             options->acceleration,
                             run->solution->fields,
                             !options->progress,
                             !options->no_norms,
                             options->coarse,
                             options->coarse_basis ? (int64_t)options->coarse_basis->serial : -1,
                             !options->renew,
                             run->communicate == fnc_communicate,
                             place_among_ready_tests(run->convergence_test)};
    return fnc_fingerprint(facts, sizeof facts, fnc_fingerprint(thresholds, sizeof thresholds, 0));
}

/* What was learnt with one coarse level, or with none, says nothing of another. */
static void begin(schwarz *run) {
    fnc_solution *solution = run->solution;
    run->exchange = choose_exchange(run);
    run->coarse.problem =
        (black_box){run->subdomain_solve,     run->set_bc, run->user, solution, run->previous,
                    run->options.coarse_basis};
    double vectors = run->options.coarse ? basis_vectors_of(&run->coarse.problem) : 0;
    if (run->options.renew || vectors != solution->memory.basis_vectors)
        solution_forget(solution);
    clear_notes(run->decomposition);
    solution->report = (fnc_schwarz_report){.estimated_error = INFINITY};
    solution->estimate_is_trusted = false;
    solution->options = &run->options;
    run->decomposition->iterating = solution;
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
    TRY(decomposition_meet(decomposition, solution->serial, __func__, status, argument_digest(&run),
                           "arguments for the Schwarz iterations"));
    if (!run.options.no_norms)
        TRY(solution_borrow(decomposition, solution->fields, ROLE_PREVIOUS, &run.previous));

    begin(&run);
    progress_meter progress = progress_begin(decomposition->runtime, run.options.progress,
                                             run.options.progress_user, (double)max_iter, 0);
    runtime_hold_core(decomposition->runtime, true);
    status = anderson_create(&run.accelerator, solution, run.previous, run.options.acceleration);
    if (status == FNC_OK)
        status = iterate(&run, &progress);
    runtime_hold_core(decomposition->runtime, false);
    progress_end(&progress);
    anderson_destroy(&run.accelerator);
    solution->options = NULL;
    decomposition->iterating = NULL;
    return status;
}
