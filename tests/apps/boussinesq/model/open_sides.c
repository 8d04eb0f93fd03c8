/* Open sides against the same sea made so wide that nothing comes back. */
#include "tests/apps/boussinesq/model/islands.h"
#include "tests/tap.h"

enum { GAUGES = 4 };

static simd_kernel fastest;

typedef struct trial {
    const char *name;
    int64_t nx, ny;
    double cell;    /* in depths */
    wave_hump hump; /* in cells */
    double cells_travelled;
    bool has_slope, is_sphere;
} trial;

static double sloping_depth(const wave_problem *problem, double x, double y) {
    (void)y;
    return 1 - 0.8 * fmin(fmax(x / problem->dx / 100, 0), 1);
}

/* The corners, and the middle of the south side. */
static void record(const trial *each, int64_t added, int64_t steps, double (*heights)[GAUGES]) {
    double cell = each->cell, east = (each->nx - 1) * cell, north = (each->ny - 1) * cell;
    wave_problem problem = basin(each->nx + 2 * added, each->ny + 2 * added,
                                 (each->nx + 2 * added) * cell, (each->ny + 2 * added) * cell);
    if (each->is_sphere)
        wrap_round_sphere(&problem, 30 - 0.15 * added, 0.15);
    problem.x0 = -added * cell;
    problem.y0 = each->is_sphere ? problem.y0 : problem.x0;
    double south = problem.y0 + added * cell;
    const wave_gauge gauges[GAUGES] = {
        {"", 0, south}, {"", east, south}, {"", east, south + north}, {"", east / 2, south}};
    problem.depth_at = each->has_slope ? sloping_depth : unit_depth;
    problem.hump = (wave_hump){each->hump.x * cell, south + each->hump.y * cell, 0.01,
                               each->hump.radius * cell};
    problem.gauges = gauges;
    problem.gauge_count = GAUGES;
    for (int side = 0; side < WAVE_SIDES; side++)
        problem.open[side] = added == 0;
    simulation *run = begin(&problem, &(simulation_settings){.dt = each->cells_travelled * cell /
                                                                   sqrt(WAVE_GRAVITY) / steps,
                                                             .kernel = fastest});
    for (int64_t step = 0; step < steps; step++) {
        advance(run, 1);
        must(simulation_read_gauges(run, heights[step]));
    }
    simulation_destroy(&run);
}

static void compare(const trial *each) {
    int64_t steps = (int64_t)(each->cells_travelled * (each->is_sphere  ? 2.6
                                                       : each->cell < 1 ? 1
                                                                        : 2));
    double(*open)[GAUGES] = calloc(steps, sizeof *open),
    (*wide)[GAUGES] = calloc(steps, sizeof *wide), worst = 0;
    if (!open || !wide)
        abort();
    record(each, 0, steps, open);
    record(each,
           (int64_t)(each->cells_travelled * (each->is_sphere ? 0.7 : 0.5) + 2 * each->hump.radius),
           steps, wide);
    for (int gauge = 0; gauge < GAUGES; gauge++) {
        double crest = 0, error = 0;
        for (int64_t step = 0; step < steps; step++) {
            crest = fmax(crest, wide[step][gauge]);
            error = fmax(error, fabs(open[step][gauge] - wide[step][gauge]));
        }
        worst = fmax(worst, error / crest);
    }
    ok(worst < 0.05, "%s: open sides change a record by %.2f %% of its crest", each->name,
       100 * worst);
    free(open);
    free(wide);
}

static void test_noise_dies_away(bool is_sphere) {
    wave_problem problem = islands(40, 36);
    if (is_sphere) {
        wrap_round_sphere(&problem, 0, 1);
        problem.dx *= 400 / 450.0;
    }
    double *start = new_field(&problem);
    for (int64_t k = 0; k < problem.nx * problem.ny; k++)
        start[k] = 1e-3 * noise(k + 77);
    problem.surface = start;
    problem.hump.height = 0;
    for (int side = 0; side < WAVE_SIDES; side++)
        problem.open[side] = true;
    double *end = surface_after(&problem,
                                (simulation_settings){.dt = 0.98 * wave_dt_limit(&problem),
                                                      .tolerance = 1e-6,
                                                      .kernel = fastest},
                                3000);
    double left = largest_difference(&problem, end, NULL) / 1e-3;
    ok(left < 1.5, "after 3000 steps at the limit, noise among islands has %.2f of its height",
       left);
    free(start);
    free(end);
}

int main(void) {
    must(fnc_start(&runtime, NULL));
    must(simd_kernel_choose(&fastest));
    const trial trials[] = {
        {"a ring wave", 60, 60, 2, {30, 30, 0, 5}, 90, false, false},
        {"waves that graze a side", 240, 20, 10, {10, 2, 0, 4}, 270, false, false},
        {"a source wider than the layer, on a corner",
         50,
         40,
         10,
         {3, 3, 0, 30},
         140,
         false,
         false},
        {"cells of a fifth of the depth", 60, 40, 0.2, {20, 15, 0, 8}, 130, false, false},
        {"a slope along the side", 100, 30, 5, {10, 10, 0, 6}, 200, true, false},
        {"the sphere", 80, 60, 10, {30, 30, 0, 8}, 110, false, true}};
    for (size_t i = 0; i < sizeof trials / sizeof *trials; i++)
        compare(&trials[i]);
    test_noise_dies_away(false);
    test_noise_dies_away(true);
    must(fnc_stop(&runtime));
    return done_testing();
}
