/* What must hold on any bed, and what happens when a run cannot go on. */
#include "apps/boussinesq/model/bed.h"
#include "tests/apps/boussinesq/model/islands.h"
#include "tests/tap.h"

#include <string.h>

static simd_kernel fastest;

static void test_mass(double tolerance) {
    wave_problem problem = islands(61, 47);
    simulation *run = begin(
        &problem,
        &(simulation_settings){.subdomains = {3, 2}, .tolerance = tolerance, .kernel = fastest});
    double drift;
    advance(run, 100);
    must(simulation_mass_drift(run, &drift));
    ok(drift < 1e-13, "a closed basin's mass drifts by %.1e at a tolerance of %g", drift,
       tolerance);
    simulation_destroy(&run);
}

static void test_still_water(void) {
    wave_problem problem = islands(61, 47);
    problem.hump.height = 0;
    problem.open[WAVE_EAST] = true;
    double *surface =
        surface_after(&problem, (simulation_settings){.subdomains = {3, 2}, .kernel = fastest}, 50);
    ok(largest_difference(&problem, surface, NULL) == 0, "still water stays exactly still");
    int64_t land = 0, misplaced = 0;
    for (int64_t k = 0; k < problem.nx * problem.ny; k++) {
        bool is_land = wave_depth(&problem, k % problem.nx, k / problem.nx) == 0;
        land += is_land;
        misplaced += is_land == !isnan(surface[k]);
    }
    ok(land > 100 && misplaced == 0, "the surface is NaN on land, and only there");
    free(surface);
}

/* Each step may add the tolerance to the error. */
static void test_agreement(const char *name, wave_problem problem) {
    enum { STEPS = 20 };
    problem.open[WAVE_NORTH] = true;
    const simulation_settings others[] = {
        {.subdomains = {4, 3}, .kernel = fastest},
        {.subdomains = {7, 5}, .overlap = 1, .kernel = fastest},
        {.subdomains = {1, problem.ny}, .overlap = 3, .kernel = fastest},
        {.subdomains = {2, 2}, .kernel = SIMD_PORTABLE}};
    double *one = surface_after(
        &problem,
        (simulation_settings){.subdomains = {1, 1}, .tolerance = 1e-14, .kernel = fastest}, STEPS);
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        double *many = surface_after(&problem, others[i], STEPS);
        double error = largest_difference(&problem, one, many) / problem.hump.height;
        ok(error < STEPS * 1e-8, "%s: %d x %d subdomains, %s kernel, are within %.1e of one", name,
           (int)others[i].subdomains[0], (int)others[i].subdomains[1],
           simd_kernel_name(others[i].kernel), error);
        free(many);
    }
    free(one);
}

/* Returns the status of the first step that fails. */
static int run_until_failure(const wave_problem *problem, simulation_settings settings,
                             int64_t steps, double *x, double *y) {
    simulation *run = begin(problem, &settings);
    int status = FNC_OK;
    for (int64_t step = 0; step < steps && status == FNC_OK; step++)
        status = simulation_step(run);
    simulation_blow_up_place(run, x, y);
    simulation_destroy(&run);
    return status;
}

static bool says(const char *text) {
    return strstr(fnc_error_message(), text) != NULL;
}

static double potential_energy(const wave_problem *problem, const double *surface) {
    double sum = 0;
    for (int64_t k = 0; k < problem->nx * problem->ny; k++)
        sum +=
            wave_depth(problem, k % problem->nx, k / problem->nx) > 0 ? surface[k] * surface[k] : 0;
    return sum;
}

/* Noise starts every mode at once, with all its energy potential, so a stable run has less later.
 */
static void test_stability(const char *name, wave_problem problem) {
    double *start = new_field(&problem);
    for (int64_t k = 0; k < problem.nx * problem.ny; k++)
        start[k] = 1e-3 * noise(k + 77);
    problem.surface = start;
    problem.hump.height = 0;
    simulation_settings settings = {
        .dt = 0.98 * wave_dt_limit(&problem), .tolerance = 1e-6, .kernel = fastest};
    double *end = surface_after(&problem, settings, 2000);
    double ratio = potential_energy(&problem, end) / potential_energy(&problem, start);
    ok(ratio < 1, "%s: after 2000 steps at the limit, noise has %.2f of its energy", name, ratio);
    free(start);
    free(end);
}

static double rough_depth(const wave_problem *problem, double x, double y) {
    (void)problem;
    return 300 + 100 * sin(x / 1500) * sin(y / 2000) + 15 * noise((uint64_t)(x + 1e5 * y));
}

static double share_with_full_terms(const wave_problem *problem) {
    wave_model model = {.problem = problem};
    wave_bed *bed =
        wave_bed_create(&(wave_box){.model = &model, .nx = problem->nx, .ny = problem->ny});
    double sum = 0;
    for (int64_t k = 0; bed && k < problem->nx * problem->ny; k++)
        sum += bed->gentle[k];
    free(bed);
    return sum / (problem->nx * problem->ny);
}

static void test_slope_terms(void) {
    wave_problem smooth = built_in("hump", 60, 60), rough = basin(32, 32, 12000, 12000);
    rough.depth_at = rough_depth;
    ok(share_with_full_terms(&smooth) == 1, "a smooth bed has the full equations everywhere");
    double share = share_with_full_terms(&rough);
    ok(share > 0.1 && share < 0.9, "a rough one has %.2f of them", share);
    test_stability("a smooth bed", built_in("hump", 30, 30));
    test_stability("a rough bed", rough);
    test_stability("islands", islands(40, 36));
}

static void test_blow_up(void) {
    double x = NAN, y = NAN;
    simulation_settings settings = {.subdomains = {2, 1}, .kernel = fastest};
    wave_problem shelf = basin(100, 1, 100, 1);
    shelf.depth_at = shelf_depth;
    shelf.hump = (wave_hump){30, 0.5, -1, 8};
    int status = run_until_failure(&shelf, settings, 500, &x, &y);
    ok(status == FNC_ERROR_NUMERICAL && x > 60 && x < 65 && y == 0.5 && says("at t = ") &&
           says("larger --fade-depth"),
       "a trough that drains a shelf: %s", fnc_error_message());
    shelf.fade_depth = wave_default_fade_depth(&shelf);
    ok(run_until_failure(&shelf, settings, 500, &x, &y) == FNC_OK, "the remedy works");

    wave_problem problem = islands(40, 36);
    problem.keep_slope_terms = true;
    problem.alpha = 0;
    status = run_until_failure(&problem, settings, 2000, &x, &y);
    ok(status == FNC_ERROR_NUMERICAL && wave_is_wet(&problem, x, y),
       "the full slope terms on cliffs: %s", fnc_error_message());
}

static void refuses(wave_problem problem, simulation_settings settings, const char *text) {
    bool refused = simulation_resolve(&problem, &settings) == FNC_ERROR_ARGUMENT && says(text);
    ok(refused, "refused: %s", fnc_error_message());
}

static void test_refusals(void) {
    wave_problem problem = built_in("dingemans", 100, 1);
    refuses(problem, (simulation_settings){.dt = 1.01 * wave_dt_limit(&problem)}, "unstable");
    refuses(problem, (simulation_settings){.subdomains = {2, 2}}, "subdomains");
    refuses(problem, (simulation_settings){.tolerance = 1e-20}, "tolerance");
    problem.maker.period = 0.5;
    refuses(problem, (simulation_settings){0}, "wave maker");
    problem = basin(1, 1, 1, 1);
    problem.depth = &(double){-1};
    refuses(problem, (simulation_settings){0}, "no water");
}

int main(void) {
    must(fnc_start(&runtime,
                   &(fnc_runtime_options){.size = sizeof(fnc_runtime_options), .workers = 1}));
    must(simd_kernel_choose(&fastest));
    test_mass(1e-8);
    test_mass(1e-3);
    test_still_water();
    test_agreement("islands", islands(41, 30));
    test_agreement("a smooth bed", built_in("hump", 41, 30));
    test_slope_terms();
    test_blow_up();
    test_refusals();
    must(fnc_stop(&runtime));
    return done_testing();
}
