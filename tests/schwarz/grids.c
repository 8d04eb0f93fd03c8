/* Overlaps, reductions and gathering on grids of every kind. */
#include "tests/parallel.h"

#include <math.h>

enum { FIELDS = 2, RANDOM_GRIDS = 25, MOST_POINTS = 13 * 13 * 13 };
enum { WRONG, OWNED, SUMS };

typedef struct trial {
    fnc_grid grid;
    fnc_solution *solution;
    bool filling;
} trial;

static double value_at(int64_t point, int64_t field) {
    return (double)(point + 1) * (field ? -0.5 : 1);
}

/* Fills the owned points, or counts all points that do not hold their value. */
static int walk(void *user, fnc_subdomain *subdomain, double *sums) {
    const trial *run = user;
    const fnc_box *box = fnc_subdomain_box(subdomain);
    for (int64_t local = 0; local < fnc_subdomain_points(subdomain); local++) {
        int64_t point = 0, stride = 1, rest = local;
        bool owned = true;
        for (int axis = 0; axis < 3; rest /= box->count[axis++]) {
            int64_t place = rest % box->count[axis], points = run->grid.points[axis];
            int64_t global = box->first[axis] + place;
            sums[WRONG] += !run->grid.periodic[axis] && (global < 0 || global >= points);
            point += stride * ((global % points + points) % points);
            stride *= points;
            place -= box->owned_first[axis];
            owned &= place >= 0 && place < box->owned_count[axis];
        }
        sums[OWNED] += owned;
        for (int64_t field = 0; field < FIELDS; field++) {
            double *value = fnc_subdomain_field(subdomain, run->solution, field) + local;
            sums[WRONG] += *value != (run->filling ? 0 : value_at(point, field));
            if (run->filling && owned)
                *value = value_at(point, field);
        }
    }
    return 0;
}

static bool overlaps_arrive(fnc_grid grid) {
    static double gathered[MOST_POINTS];
    fnc_decomposition *decomposition;
    fnc_decomposition_options options = {.size = sizeof options, .thread_safe = grid.overlap % 2};
    trial run = {.filling = true};
    double filled[SUMS], checked[SUMS];
    if (fnc_decompose_grid(runtime, &grid, &options, &decomposition) ||
        fnc_solution_create(decomposition, FIELDS, &run.solution))
        return false;
    run.grid = *fnc_decomposition_grid(decomposition);
    int64_t points = run.grid.points[0] * run.grid.points[1] * run.grid.points[2];
    if (fnc_reduce(decomposition, walk, &run, FNC_SUM, SUMS, filled) ||
        fnc_communicate(NULL, run.solution))
        return false;
    run.filling = false;
    memset(gathered, 0, sizeof gathered);
    if (fnc_reduce(decomposition, walk, &run, FNC_SUM, SUMS, checked) ||
        fnc_gather(run.solution, 1, fnc_rank(runtime) == 0 ? gathered : NULL))
        return false;
    bool right = filled[WRONG] == 0 && checked[WRONG] == 0 && checked[OWNED] == (double)points &&
                 fnc_decomposition_points(decomposition) == points;
    for (int64_t point = 0; fnc_rank(runtime) == 0 && point < points; point++)
        right &= gathered[point] == value_at(point, 1);
    return fnc_decomposition_destroy(&decomposition) == FNC_OK && !decomposition && right;
}

static void test_random_grids(int dimensions) {
    fnc_random random;
    fnc_random_init(&random, 3, dimensions, 0);
    bool right = true;
    for (int i = 0; i < RANDOM_GRIDS; i++) {
        fnc_grid grid = {.size = sizeof grid, .overlap = (int64_t)fnc_random_below(&random, 7)};
        for (int axis = 0; axis < dimensions; axis++) {
            grid.points[axis] = 1 + (int64_t)fnc_random_below(&random, 13);
            grid.parts[axis] = (int64_t)fnc_random_below(&random, grid.points[axis] + 1) % 5;
            grid.periodic[axis] = (int64_t)fnc_random_below(&random, 2);
        }
        right &= overlaps_arrive(grid);
    }
    ok_everywhere(right, "%d-D: uneven parts, periodic sides and overlaps wider than a part",
                  dimensions);
}

/* Their sum depends on the order of adding. */
static double term(int64_t index) {
    return sin((double)index) * pow(10, (double)(index % 17));
}

static int give_terms(void *user, fnc_subdomain *subdomain, double *values) {
    (void)user;
    values[0] = term(fnc_subdomain_index(subdomain));
    if (fnc_subdomain_index(subdomain) == 40)
        values[1] = NAN;
    return 0;
}

static void test_reductions(void) {
    fnc_grid grid = {.size = sizeof grid, .points = {1000, 1000}};
    fnc_decomposition *decomposition;
    int status = fnc_decompose_grid(runtime, &grid, NULL, &decomposition);
    ok_everywhere(status == FNC_OK && fnc_decomposition_subdomains(decomposition) == 64,
                  "the default decomposition is the same on any number of ranks");
    double expected[] = {[FNC_SUM] = 0, [FNC_MAX] = 0, [FNC_MIN] = 0}, results[2];
    for (int64_t index = 0; index < 64; index++) {
        expected[FNC_SUM] += term(index);
        expected[FNC_MAX] = fmax(expected[FNC_MAX], term(index));
        expected[FNC_MIN] = fmin(expected[FNC_MIN], term(index));
    }
    bool right = true;
    for (fnc_reduction operation = FNC_SUM; operation <= FNC_MIN; operation++)
        right &= fnc_reduce(decomposition, give_terms, NULL, operation, 2, results) == FNC_OK &&
                 results[0] == expected[operation] && isnan(results[1]);
    ok_everywhere(right, "reductions go in the subdomains' order, and keep a NaN");
    /* This decomposition is left for fnc_stop to free. */
}

static void test_refusal(fnc_grid grid, const char *text) {
    fnc_decomposition *decomposition;
    grid.size = sizeof grid;
    int status = fnc_decompose_grid(runtime, &grid, NULL, &decomposition);
    ok_everywhere(failed_with(status, FNC_ERROR_ARGUMENT, text) && !decomposition, "%s", text);
}

int main(void) {
    start_testing();
    for (int dimensions = 1; dimensions <= 3; dimensions++)
        test_random_grids(dimensions);
    test_refusal((fnc_grid){0}, "needs points along x");
    test_refusal((fnc_grid){.points = {5, 3}, .parts = {1, 4}}, "along y cannot make 4 parts");
    test_refusal((fnc_grid){.points = {5}, .overlap = -1}, "overlap cannot be negative");
    test_refusal((fnc_grid){.points = {INT64_MAX, INT64_MAX}}, "too large");
    if (fnc_ranks(runtime) > 1)
        test_refusal((fnc_grid){.points = {9 + fnc_rank(runtime)}}, "different grids");
    test_reductions();
    return stop_testing();
}
