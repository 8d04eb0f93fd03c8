/* The coarse level and the honest tests, on a graph and on index lists, against exact solutions. */
#include "tests/parallel.h"
#include "tests/schwarz/chain.h"

#include <string.h>
#include <unistd.h>

/* Five points on a square, whose edge holds Dirichlet values. They are exact for x^2 + y^2. */
enum { SIDE = 48, SQUARE = SIDE * SIDE, STEPS = 4 };
static int64_t starts[SQUARE + 1], neighbours[4 * SQUARE], partition[SQUARE];

typedef struct trial {
    fnc_solution *solution; /* first, for solve_chain */
    fnc_decomposition *decomposition;
    fnc_schwarz_options options;
    fnc_convergence_test_fn *test;
    const char *balance;
    bool asks_metis;
    double source, reaction;
    fnc_schwarz_report report;
    double u[SQUARE];
} trial;

static bool is_edge(int64_t point) {
    return point % SIDE % (SIDE - 1) == 0 || point / SIDE % (SIDE - 1) == 0;
}

static double exact(int64_t point) {
    int64_t x = point % SIDE, y = point / SIDE;
    return (double)(x * x + y * y);
}

/* An edge point lists no neighbours, so the pattern is not symmetric. */
static void make_graph(void) {
    const int64_t steps[] = {-SIDE, -1, 1, SIDE};
    for (int64_t point = 0, next = 0; point < SQUARE; starts[++point] = next) {
        for (int i = 0; i < 4 && !is_edge(point); i++)
            neighbours[next++] = point + steps[i];
        partition[point] = point % SIDE / 8 + point / SIDE / 8 * (SIDE / 8);
    }
}

static double residual_at(const trial *run, fnc_subdomain *subdomain, int64_t point) {
    const double *u = fnc_subdomain_field(subdomain, run->solution, 0);
    int64_t global = fnc_subdomain_global_indices(subdomain)[point];
    double sum = run->source - (4 + run->reaction) * u[point];
    for (int64_t i = starts[global]; i < starts[global + 1]; i++)
        sum += u[fnc_subdomain_local_index(subdomain, neighbours[i])];
    return is_edge(global) ? 0 : sum;
}

/* Far from exact. */
static int relax(void *user, fnc_subdomain *subdomain) {
    const trial *run = user;
    double *u = fnc_subdomain_field(subdomain, run->solution, 0);
    for (int sweep = 0; sweep < 5; sweep++)
        for (int64_t point = 0; point < fnc_subdomain_inner_points(subdomain); point++)
            u[point] += 1.3 * residual_at(run, subdomain, point) / (4 + run->reaction);
    return 0;
}

static int add_residual(void *user, fnc_subdomain *subdomain, double *values) {
    for (int64_t point = 0; point < fnc_subdomain_owned_points(subdomain); point++) {
        values[0] += pow(residual_at(user, subdomain, point), 2);
        values[1] += 16;
    }
    return 0;
}

static bool begin(trial *run) {
    setenv("FUNCENTRIC_BALANCE", run->balance ? run->balance : "off", 1);
    fnc_decomposition_options sharing = {sizeof sharing, .thread_safe = run->balance != NULL};
    fnc_graph graph = {
        sizeof graph, SQUARE, starts, neighbours, 36, run->asks_metis ? NULL : partition, 2};
    for (int64_t point = 0; point < SQUARE; point++)
        run->u[point] = is_edge(point) ? exact(point) : 0;
    run->options.size = sizeof run->options;
    run->source = -4;
    return !fnc_decompose_graph(runtime, &graph, &sharing, &run->decomposition) &&
           !fnc_solution_create(run->decomposition, 1, &run->solution) &&
           !fnc_scatter(run->solution, 0, fnc_rank(runtime) ? NULL : run->u);
}

static bool iterate(trial *run) {
    fnc_convergence_test_fn *test = run->test ? run->test : fnc_error_convergence_test;
    int status = fnc_additive_schwarz_iterations(relax, NULL, NULL, 500, 1e-8, run->solution, test,
                                                 run, &run->options);
    run->report = *fnc_solution_report(run->solution);
    return !status && run->report.converged && !fnc_gather(run->solution, 0, run->u) &&
           !fnc_broadcast(runtime, run->u, sizeof run->u);
}

static bool solves(trial *run) {
    bool has_run = begin(run) && iterate(run);
    double error = 0, size = 0;
    for (int64_t point = 0; point < SQUARE; point++) {
        error += pow(run->u[point] - exact(point), 2);
        size += pow(exact(point), 2);
        has_run &= !is_edge(point) || run->u[point] == exact(point);
    }
    return !fnc_decomposition_destroy(&run->decomposition) && has_run && sqrt(error / size) < 1e-7;
}

static bool same_bits(const trial *a, const trial *b) {
    return fnc_fingerprint(a->u, sizeof a->u, 0) == fnc_fingerprint(b->u, sizeof b->u, 0) &&
           a->report.iterations == b->report.iterations &&
           a->report.estimated_error == b->report.estimated_error;
}

/* Stops after `last` steps, unless that is all of them. */
static bool takes_steps(trial *run, const char *folder, int64_t last) {
    fnc_time_loop *loop = NULL;
    int64_t step = 0;
    bool is_well =
        begin(run) && !fnc_time_loop_open(&run->solution, 1, folder, NULL, NULL, &loop, &step);
    for (; is_well && step < last; step++) {
        run->source = (double)step;
        is_well = iterate(run) && (run->report.setup_rounds > 0) == (step == 0);
        if (step + 1 == last && last < STEPS)
            fnc_request_stop();
        is_well &= fnc_time_loop_step(loop) == (step + 1 == last && last < STEPS ? FNC_STOPPED : 0);
    }
    return !fnc_time_loop_close(&loop, 0) && !fnc_decomposition_destroy(&run->decomposition) &&
           is_well;
}

static void test_time_steps(void) {
    char folder[64];
    make_folder(folder);
    static trial whole = {.options.coarse = 1}, broken = {.options.coarse = 1};
    bool has_run = takes_steps(&whole, NULL, STEPS) && takes_steps(&broken, folder, 2);
    broken.balance = "shuffle";
    ok_everywhere(has_run && takes_steps(&broken, folder, STEPS) && same_bits(&whole, &broken),
                  "the coarse level is kept over time steps, and a resumed run has the same bits");
    remove_folder(folder);
}

static void test_renewal(void) {
    static trial run = {.options.coarse = 1, .reaction = 1};
    bool has_run = begin(&run) && iterate(&run);
    int64_t rounds = run.report.setup_rounds;
    run.reaction = 0;
    ok_everywhere(has_run && iterate(&run) && run.report.setup_rounds > rounds,
                  "it is made again when the problem has changed");
    run.options.renew = 1;
    ok_everywhere(iterate(&run) && run.report.setup_rounds == rounds, "and on request");
    ok_everywhere(
        failed_with(fnc_additive_schwarz_iterations(relax, NULL, NULL, 9, 0, run.solution,
                                                    fnc_residual_convergence_test, &run, NULL),
                    FNC_ERROR_CALLBACK, "needs the option `residual`"),
        "the residual test needs a residual");
    fnc_decomposition_destroy(&run.decomposition);
}

/* A constant and a slope in each field, and then one that those span. */
static int fill_basis(void *basis, fnc_subdomain *subdomain) {
    for (int64_t point = 0; point < fnc_subdomain_points(subdomain); point++)
        for (int64_t vector = 0; vector < 5; vector++)
            fnc_subdomain_field(subdomain, basis, vector * FIELDS + vector % 2)[point] =
                vector < 2 ? 1 : (double)(fnc_subdomain_global_indices(subdomain)[point] + vector);
    return 0;
}

static void test_lists(bool has_basis) {
    trial run = {.options = {sizeof run.options, .coarse = 1}};
    fnc_solution *basis = NULL;
    bool is_right =
        !fnc_decompose(runtime, PARTS, describe_chain, NULL, NULL, &run.decomposition) &&
        !fnc_solution_create(run.decomposition, FIELDS, &run.solution) &&
        !fnc_solution_create(run.decomposition, 5 * (int64_t)FIELDS, &basis) &&
        !fnc_for_each_subdomain(run.decomposition, fill_basis, basis);
    run.options.coarse_basis = has_basis ? basis : NULL;
    is_right = is_right &&
               !fnc_additive_schwarz_iterations(solve_chain, NULL, NULL, has_basis ? 8 : 20, 1e-9,
                                                run.solution, fnc_error_convergence_test, &run,
                                                &run.options) &&
               fnc_solution_report(run.solution)->converged && !fnc_gather(run.solution, 1, run.u);
    for (int i = 0; fnc_rank(runtime) == 0 && i < POINTS; i++)
        is_right &= fabs(run.u[i] + i * (LAST - i)) < 1e-5;
    ok_everywhere(is_right, "two fields on index lists, with %s basis", has_basis ? "our" : "its");
    fnc_decomposition_destroy(&run.decomposition);
}

static void test_bad_graphs(void) {
    fnc_decomposition *decomposition;
    const struct {
        int64_t *place, value;
        const char *text;
    } faults[] = {{&neighbours[7], SQUARE, "entry 7"},
                  {&starts[100], 0, "row 99"},
                  {&partition[5], -1, "point 5"},
                  {&partition[5], 37, "subdomain 36 (from 0) would own no point"}};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        *faults[i].place = faults[i].value;
        fnc_graph graph = {sizeof graph, SQUARE, starts, neighbours, .partition = partition};
        ok_everywhere(failed_with(fnc_decompose_graph(runtime, &graph, NULL, &decomposition),
                                  FNC_ERROR_ARGUMENT, faults[i].text),
                      "a graph is refused: %s", faults[i].text);
        make_graph();
    }
}

static void test_coarse_level(const trial *one_level) {
    static trial coarse = {.options.coarse = 1},
                 moved = {.options.coarse = 1, .balance = "shuffle"};
    bool has_run = solves(&coarse);
    ok_everywhere(
        has_run && 2 * coarse.report.iterations < one_level->report.iterations,
        "a coarse level takes %d iterations instead of %d, and keeps the Dirichlet values",
        (int)coarse.report.iterations, (int)one_level->report.iterations);
    ok_everywhere(solves(&moved) && same_bits(&moved, &coarse),
                  "migration and threads change no bit");
    test_time_steps();
    test_renewal();
    test_lists(false);
    test_lists(true);
}

int main(void) {
    start_testing();
    make_graph();
    test_bad_graphs();
    static trial one_level = {.options.acceleration = 20};
    ok_everywhere(solves(&one_level), "a graph with a partition, and the error test");
    static trial by_residual = {.options = {.acceleration = 20, .residual = add_residual},
                                .test = fnc_residual_convergence_test};
    ok_everywhere(solves(&by_residual) && by_residual.report.residual > 0 &&
                      by_residual.report.residual < 1e-8,
                  "the residual test");
#ifdef HAVE_METIS
    static trial cut = {.options.acceleration = 20, .asks_metis = true};
    ok_everywhere(solves(&cut), "METIS makes the partition");
#else
    skip("a partition by METIS", "built without it");
#endif
#ifdef HAVE_KLU
    test_coarse_level(&one_level);
#else
    (void)test_coarse_level;
    skip("the coarse level", "built without KLU");
#endif
    return stop_testing();
}
