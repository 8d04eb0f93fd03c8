/* The iterations against the exact solution and against the same loop written out serially. */
#include "tests/parallel.h"
#include "tests/schwarz/chain.h"

#include <stdatomic.h>
#include <string.h>

typedef struct trial {
    fnc_solution *solution; /* first, for solve_chain */
    fnc_decomposition *decomposition;
    fnc_solution *previous;
    fnc_subdomain_fn *solve, *set_bc;
    fnc_communicate_fn *communicate;
    fnc_convergence_test_fn *test;
    const char *balance;
    int64_t max_iter, acceleration, thread_safe, no_norms;
    atomic_long solves, workspaces;
    fnc_schwarz_report report;
    double u[FIELDS][POINTS];
} trial;

static const double threshold = 1e-20;
static atomic_long workspaces_freed;

static bool iterate(trial *run) {
    setenv("FUNCENTRIC_BALANCE", run->balance ? run->balance : "off", 1);
    fnc_decomposition_options sharing = {.size = sizeof sharing, .thread_safe = run->thread_safe};
    fnc_schwarz_options options = {
        .size = sizeof options, .acceleration = run->acceleration, .no_norms = run->no_norms};
    if (fnc_decompose(runtime, PARTS, describe_chain, NULL, &sharing, &run->decomposition) ||
        fnc_solution_create(run->decomposition, FIELDS, &run->solution) ||
        fnc_additive_schwarz_iterations(run->solve ? run->solve : solve_chain, run->communicate,
                                        run->set_bc, run->max_iter, threshold, run->solution,
                                        run->test, run, &options) ||
        fnc_gather(run->solution, 0, run->u[0]) || fnc_gather(run->solution, 1, run->u[1]))
        return false;
    run->report = *fnc_solution_report(run->solution);
    return !fnc_broadcast(runtime, run->u, sizeof run->u) &&
           !fnc_solution_destroy(&run->solution) && !fnc_decomposition_destroy(&run->decomposition);
}

static bool is_exact(const trial *run, double offset) {
    bool right = run->report.converged;
    for (int i = 0; i < POINTS; i++)
        right &= fabs(run->u[0][i] - offset - i * (LAST - i)) < 1e-4 &&
                 fabs(run->u[1][i] + i * (LAST - i)) < 1e-4;
    return right;
}

static bool same_bits(const double *a, const double *b) {
    for (int i = 0; i < POINTS; i++)
        if (a[i] != b[i])
            return false;
    return true;
}

static bool same_result(const trial *a, const trial *b) {
    return a->report.iterations == b->report.iterations && same_bits(a->u[0], b->u[0]);
}

/* The whole algorithm on one array. Gives the largest relative change of the last iteration. */
static double iterate_serially(double *u, int64_t iterations) {
    double before[POINTS] = {0}, largest = 0;
    for (int64_t iteration = 0; iteration < iterations; iteration++) {
        memcpy(before, u, sizeof before);
        for (int64_t point = 1; point < LAST; point++) {
            int64_t high = highest_point(point / OWNED), low = lowest_point(point / OWNED);
            int64_t i = high - point, last = high - low;
            u[point] = before[high] + (before[low] - before[high]) * (double)i / (double)last +
                       (double)(i * (last - i));
        }
    }
    for (int64_t part = 0; part < PARTS; part++) {
        double change = 0, norm = 0;
        for (int64_t point = lowest_point(part); point <= highest_point(part); point++) {
            change += pow(u[point] - before[point], 2);
            norm += u[point] * u[point];
        }
        largest = fmax(largest, change / norm);
    }
    return largest;
}

static int do_nothing(void *user, fnc_subdomain *subdomain) {
    (void)user, (void)subdomain;
    return 0;
}

static int raise_the_ends(void *user, fnc_subdomain *subdomain) {
    double *u = fnc_subdomain_field(subdomain, ((trial *)user)->solution, 0);
    if (fnc_subdomain_index(subdomain) == 0)
        u[fnc_subdomain_points(subdomain) - 1] = 7;
    if (fnc_subdomain_index(subdomain) == PARTS - 1)
        u[0] = 7;
    return 0;
}

static int own_communicate(void *user, fnc_solution *solution) {
    return fnc_communicate(user, solution);
}

static int largest_step(void *user, fnc_subdomain *subdomain, double *largest) {
    const trial *run = user;
    const double *now = fnc_subdomain_field(subdomain, run->solution, 0);
    const double *before = fnc_subdomain_field(subdomain, run->previous, 0);
    for (int64_t i = 0; i < fnc_subdomain_points(subdomain); i++)
        *largest = fmax(*largest, fabs(now[i] - before[i]));
    return 0;
}

static int own_test(void *user, fnc_solution *solution, fnc_solution *previous, double limit,
                    int64_t *converged) {
    (void)solution, (void)limit;
    trial *run = user;
    run->previous = previous;
    double largest;
    int status = fnc_reduce(run->decomposition, largest_step, run, FNC_MAX, 1, &largest);
    *converged = largest < 1e-8;
    return status;
}

static int stop_at_thirty(void *user, fnc_solution *solution, fnc_solution *previous, double limit,
                          int64_t *converged) {
    (void)user, (void)limit;
    *converged = fnc_solution_report(solution)->iterations == 30;
    return previous != NULL;
}

static void test_no_norms(const trial *short_run) {
    trial bare = {.max_iter = 99, .no_norms = 1, .test = stop_at_thirty};
    ok_everywhere(iterate(&bare) && same_result(&bare, short_run) && bare.report.norm == 0,
                  "no_norms changes no bit, and keeps no previous solution");
    bare = (trial){.max_iter = 99, .no_norms = 1};
    ok_everywhere(!iterate(&bare) && strstr(fnc_error_message(), "no_norms") &&
                      !fnc_decomposition_destroy(&bare.decomposition),
                  "it is refused with a ready-made test");
}

static void free_workspace(void *workspace) {
    workspaces_freed++;
    free(workspace);
}

static int solve_with_workspace(void *user, fnc_subdomain *subdomain) {
    if (!fnc_subdomain_workspace(subdomain)) {
        fnc_subdomain_set_workspace(subdomain, malloc(1), free_workspace);
        ((trial *)user)->workspaces++;
    }
    void *scratch = fnc_subdomain_scratch(subdomain, 100 * fnc_subdomain_iteration(subdomain));
    return !scratch || (uintptr_t)scratch % 64 || solve_chain(user, subdomain);
}

static int solve_slowly_on_last_rank(void *user, fnc_subdomain *subdomain) {
    ((trial *)user)->solves += fnc_subdomain_iteration(subdomain) == 29;
    sleep_milliseconds(fnc_rank(runtime) == fnc_ranks(runtime) - 1 ? 12 : 0);
    return solve_chain(user, subdomain);
}

int main(void) {
    start_testing();
    bool several = fnc_ranks(runtime) > 1;
    trial short_run = {.max_iter = 30};
    double serial[POINTS] = {0}, change = iterate_serially(serial, 30);
    ok_everywhere(iterate(&short_run) && same_bits(short_run.u[0], serial),
                  "30 iterations give the bits of the serial algorithm");
    ok_everywhere(short_run.report.iterations == 30 && !short_run.report.converged &&
                      fabs(short_run.report.largest_relative_change / change - 1) < 1e-12,
                  "they are reported as not converged, with the largest squared relative change");

    test_no_norms(&short_run);

    trial plain = {.max_iter = 5000}, fast = {.max_iter = 5000, .acceleration = 20};
    ok_everywhere(iterate(&plain) && is_exact(&plain, 0), "they converge to the exact solution");
    ok_everywhere(iterate(&fast) && is_exact(&fast, 0) &&
                      4 * fast.report.iterations <= plain.report.iterations,
                  "acceleration takes %d iterations instead of %d", (int)fast.report.iterations,
                  (int)plain.report.iterations);
    trial shallow = {.max_iter = 5000, .acceleration = 5, .set_bc = raise_the_ends};
    ok_everywhere(iterate(&shallow) && is_exact(&shallow, 7), "set_bc, and a short history");

    int64_t migrations = fnc_migrations(runtime);
    trial moved = {.max_iter = 5000,
                   .acceleration = 20,
                   .balance = "shuffle",
                   .thread_safe = 1,
                   .solve = solve_with_workspace};
    ok_everywhere(iterate(&moved) && same_result(&moved, &fast) &&
                      (fnc_migrations(runtime) > migrations) == several,
                  "migration and threads change no bit");
    migrations = fnc_migrations(runtime) - migrations;
    ok_everywhere(sum_over_ranks(moved.workspaces) == PARTS + migrations &&
                      workspaces_freed == moved.workspaces,
                  "a workspace lasts until its subdomain moves");

    trial own = {.max_iter = 5000, .acceleration = 20, .communicate = own_communicate};
    ok_everywhere(iterate(&own) && same_result(&own, &fast), "a communicate of our own");
    own = (trial){.max_iter = 5000, .acceleration = 20, .test = own_test};
    ok_everywhere(iterate(&own) && is_exact(&own, 0), "a convergence test of our own");
    own = (trial){.max_iter = 5000, .acceleration = 20, .test = fnc_global_convergence_test};
    ok_everywhere(iterate(&own) && is_exact(&own, 0), "the global convergence test");

    trial still = {.max_iter = 10, .solve = do_nothing};
    ok_everywhere(iterate(&still) && still.report.converged && still.report.iterations == 1,
                  "a solution that stays zero has converged");

    if (several) {
        trial slow = {.max_iter = 30, .balance = "measured", .solve = solve_slowly_on_last_rank};
        ok_everywhere(iterate(&slow) && same_result(&slow, &short_run) &&
                          (fnc_rank(runtime) < fnc_ranks(runtime) - 1 ||
                           slow.solves < PARTS / fnc_ranks(runtime)),
                      "subdomains leave a rank that is far slower than the others");
    }
    return stop_testing();
}
