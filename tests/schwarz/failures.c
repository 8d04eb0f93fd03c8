/* Every callback fails on each rank in turn; bad lists and a NaN are errors too. */
#include "tests/parallel.h"
#include "tests/schwarz/chain.h"

static const char *failing = ""; /* on this rank */
static fnc_solution *solution;

static bool is_failing(const char *callback) {
    return strcmp(failing, callback) == 0;
}

static int outcome(const char *callback) {
    return is_failing(callback) ? fnc_fail("as planned") : 0;
}

/* Subdomains 0 and 1 both hold the global points 0 and 1, and the others a point each. */
static int describe_wrongly(int64_t part, fnc_layout *layout) {
    const int64_t both[] = {0, 1}, reversed[] = {1, 0};
    fnc_layout_set_points(layout, part < 2 ? 2 : 1, part < 2 ? both : &part);
    if (part >= 2 || is_failing("lists that leave two owners"))
        return 0;
    if (part == 0 || is_failing("lists that leave no owner"))
        fnc_layout_send(layout, 1 - part, 2, is_failing("lists in two orders") ? reversed : both);
    if (part == 1 || is_failing("lists that leave no owner"))
        fnc_layout_receive(layout, 1 - part, 2, both);
    return 0;
}

static int describe(void *user, int64_t part, fnc_layout *layout) {
    if (strncmp(failing, "lists", 5) == 0)
        return describe_wrongly(part, layout);
    describe_chain(user, part, layout);
    if (part == 3 && is_failing("a longer list"))
        fnc_layout_send(layout, 6, 1, &(int64_t){5});
    if (part == 3 && is_failing("a point twice"))
        fnc_layout_receive(layout, 2, 1, &(int64_t){0});
    if (part == 3 && is_failing("a point outside"))
        fnc_layout_send(layout, 2, 1, &(int64_t){18});
    if (part == 3 && is_failing("a stranger"))
        fnc_layout_send(layout, PARTS, 1, &(int64_t){0});
    return outcome("describe");
}

static int subdomain_solve(void *user, fnc_subdomain *subdomain) {
    solve_chain(user, subdomain);
    if (is_failing("a NaN") && fnc_subdomain_index(subdomain) == 5 &&
        fnc_subdomain_iteration(subdomain) == 2)
        for (int64_t i = 0; i < fnc_subdomain_points(subdomain); i++)
            fnc_subdomain_field(subdomain, solution, 1)[i] = NAN;
    return is_failing("a nested call") ? fnc_communicate(NULL, solution)
                                       : outcome("subdomain_solve");
}

static int set_bc(void *user, fnc_subdomain *subdomain) {
    (void)user, (void)subdomain;
    return outcome("set_bc");
}

/* It fails before the collective call that the other ranks make. */
static int communicate(void *user, fnc_solution *u) {
    return outcome("communicate") || fnc_communicate(user, u);
}

static int test(void *user, fnc_solution *u, fnc_solution *previous, double threshold,
                int64_t *converged) {
    return outcome("convergence_test") || fnc_agree(runtime, 0) ||
           fnc_simple_convergence_test(user, u, previous, threshold, converged);
}

static int progress(void *user, const fnc_progress *so_far) {
    (void)user, (void)so_far;
    return outcome("progress");
}

static int visit(void *user, fnc_subdomain *subdomain) {
    (void)user, (void)subdomain;
    return outcome("the subdomain function");
}

static int contribute(void *user, fnc_subdomain *subdomain, double *values) {
    (void)user, (void)subdomain;
    *values = 1;
    return outcome("the reduction");
}

static int use(fnc_decomposition *decomposition) {
    fnc_schwarz_options options = {.size = sizeof options, .progress = progress};
    int status = fnc_solution_create(decomposition, FIELDS, &solution);
    for (int own = 0; own < 2 && status == FNC_OK; own++)
        status =
            fnc_additive_schwarz_iterations(subdomain_solve, own ? communicate : NULL, set_bc, 4, 0,
                                            solution, own ? test : NULL, &solution, &options);
    if (status == FNC_OK)
        status = fnc_for_each_subdomain(decomposition, visit, NULL);
    return status ? status : fnc_reduce(decomposition, contribute, NULL, FNC_SUM, 1, &(double){0});
}

/* A rank of -1 means all. */
static int run_failing(const char *callback, int64_t rank) {
    failing = rank < 0 || rank == fnc_rank(runtime) ? callback : "";
    fnc_decomposition_options options = {.size = sizeof options, .thread_safe = rank % 2};
    fnc_decomposition *decomposition;
    int status = fnc_decompose(runtime, PARTS, describe, NULL, &options, &decomposition);
    if (status == FNC_OK)
        status = use(decomposition);
    fnc_decomposition_destroy(&decomposition);
    return status;
}

int main(void) {
    start_testing();
    const char *const callbacks[] = {
        "describe",         "set_bc",        "subdomain_solve",       "communicate",
        "convergence_test", "the reduction", "the subdomain function"};
    for (size_t i = 0; i < sizeof callbacks / sizeof *callbacks; i++)
        test_failing(callbacks[i], fnc_ranks(runtime), run_failing);
    test_failing("progress", 1, run_failing);

    const struct {
        const char *fault, *text;
        int status;
    } faults[] = {
        {"a longer list", "3 sends 1 points to subdomain 6, which lists 0", FNC_ERROR_ARGUMENT},
        {"lists in two orders", "sends global point 1 where subdomain 1 receives global point 0",
         FNC_ERROR_ARGUMENT},
        {"lists that leave two owners", "0 and 1 both own global point 0", FNC_ERROR_ARGUMENT},
        {"lists that leave no owner", "no subdomain owns global point 0", FNC_ERROR_ARGUMENT},
        {"a point twice", "point 0 is received twice", FNC_ERROR_CALLBACK},
        {"a point outside", "point 18 is listed", FNC_ERROR_CALLBACK},
        {"a stranger", "no subdomain 8", FNC_ERROR_CALLBACK},
        {"a NaN", "iteration 2 left a NaN or an overflow in subdomain 5", FNC_ERROR_NUMERICAL},
        {"a nested call", "fnc_communicate is collective", FNC_ERROR_CALLBACK}};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++)
        ok_everywhere(
            failed_with(run_failing(faults[i].fault, -1), faults[i].status, faults[i].text),
            "%s is refused", faults[i].fault);
    ok_everywhere(run_failing("", 0) == FNC_OK, "the runtime still works");
    return stop_testing();
}
