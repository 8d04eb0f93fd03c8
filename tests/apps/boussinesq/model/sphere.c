/* The model on a sphere, against a spherical harmonic and great circles. */
#include "tests/apps/boussinesq/model/islands.h"
#include "tests/tap.h"

static simd_kernel fastest;

/* A unit depth on a sphere of this radius, from 80 south to 80 north. */
static wave_problem globe(int64_t nx, double radius) {
    int64_t ny = nx * 160 / 360;
    wave_problem problem = basin(nx, ny, 2 * pi * radius, 2 * pi * radius * ny / nx);
    wrap_round_sphere(&problem, -80, 360.0 / nx);
    problem.depth_at = unit_depth;
    problem.alpha = 0;
    return problem;
}

/* Of degree 9 and order 8, so that it is a millionth of its height where the band ends. */
static double harmonic(const wave_problem *problem, int64_t cell) {
    double longitude = wave_x(problem, cell % problem->nx) / problem->radius;
    double latitude = wave_y(problem, cell / problem->nx) / problem->radius;
    return pow(cos(latitude), 8) * sin(latitude) * cos(8 * longitude + 1);
}

/* On so small a sphere kH is 0.47, and dispersion counts. */
static double harmonic_error(int64_t nx) {
    wave_problem problem = globe(nx, 20);
    double *start = new_field(&problem), k2 = 9 * 10 / 400.0,
           omega = sqrt(WAVE_GRAVITY * k2 / (1 + k2 / 3));
    for (int64_t cell = 0; cell < problem.nx * problem.ny; cell++)
        start[cell] = harmonic(&problem, cell);
    problem.surface = start;
    double *end = surface_after(
        &problem,
        (simulation_settings){.dt = 2 / omega / nx, .subdomains = {3, 1}, .kernel = fastest}, nx);
    for (int64_t cell = 0; cell < problem.nx * problem.ny; cell++)
        start[cell] *= cos(2);
    double error = largest_difference(&problem, start, end);
    free(start);
    free(end);
    return error;
}

static void test_order(void) {
    double errors[] = {harmonic_error(45), harmonic_error(90), harmonic_error(180)};
    double coarse = log2(errors[0] / errors[1]), fine = log2(errors[1] / errors[2]);
    ok(fabs(coarse - 2) < 0.2 && fabs(fine - 2) < 0.1,
       "a spherical harmonic: errors %.2e, %.2e, %.2e, orders %.2f and %.2f", errors[0], errors[1],
       errors[2], coarse, fine);
}

static void test_mass(int64_t parts) {
    wave_problem problem = islands(60, 22);
    wrap_round_sphere(&problem, -60, 6);
    problem.hump = (wave_hump){500, 0, 2, 1500};
    simulation *run = begin(
        &problem,
        &(simulation_settings){.subdomains = {parts, 2}, .tolerance = 1e-3, .kernel = fastest});
    double drift;
    advance(run, 100);
    must(simulation_mass_drift(run, &drift));
    ok(drift < 1e-13, "round the globe in %d parts, the mass drifts by %.1e", (int)parts, drift);
    simulation_destroy(&run);
}

/* Far out, a ring is the half derivative of its hump, whose crest is 0.39 radii ahead of c t. */
static void test_great_circles(void) {
    enum { GAUGES = 4 };
    const double radius = 1500, degree = radius * pi / 180, from[] = {340, 38}, size = 4 * degree;
    const double places[GAUGES][2] = {{63, 39}, {359.9, -45}, {270, -10}, {120, 60}};
    wave_problem problem = globe(360, radius);
    wave_gauge gauges[GAUGES];
    for (int i = 0; i < GAUGES; i++)
        gauges[i] = (wave_gauge){"", places[i][0] * degree, places[i][1] * degree};
    problem.hump = (wave_hump){from[0] * degree, from[1] * degree, 0.01, size};
    problem.gauges = gauges;
    problem.gauge_count = GAUGES;
    simulation_settings settings = {.kernel = fastest};
    simulation *run = begin(&problem, &settings);
    double heights[GAUGES], highest[GAUGES] = {0}, reached[GAUGES] = {0},
                            speed = sqrt(WAVE_GRAVITY);
    for (int step = 1; step * settings.dt * speed < 85 * degree; step++) {
        advance(run, 1);
        must(simulation_read_gauges(run, heights));
        for (int i = 0; i < GAUGES; i++) {
            reached[i] = heights[i] > highest[i] ? step * settings.dt * speed : reached[i];
            highest[i] = fmax(highest[i], heights[i]);
        }
    }
    for (int i = 0; i < GAUGES; i++) {
        double a = from[1] * pi / 180, b = places[i][1] * pi / 180;
        double distance = radius * acos(sin(a) * sin(b) +
                                        cos(a) * cos(b) * cos((places[i][0] - from[0]) * pi / 180));
        double ratio = reached[i] / (distance - 0.39 * size);
        ok(fabs(ratio - 1) < 0.01, "to %g, %g a crest takes %.4f of the great circle's time",
           places[i][0], places[i][1], ratio);
    }
    simulation_destroy(&run);
}

int main(void) {
    must(fnc_start(&runtime, NULL));
    must(simd_kernel_choose(&fastest));
    test_order();
    test_mass(1);
    test_mass(3);
    test_great_circles();
    must(fnc_stop(&runtime));
    return done_testing();
}
