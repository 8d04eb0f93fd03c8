/* The model against exact solutions. */
#include "tests/apps/boussinesq/model/manufactured.h"
#include "tests/tap.h"

static const double g = WAVE_GRAVITY;
static simd_kernel fastest;

static void test_order(void) {
    wave_problem problem;
    simulation_settings settings = {.kernel = fastest};
    double errors[3], *results[3];
    for (int level = 0; level < 3; level++)
        free(manufactured(&problem, settings, 20 << level, 10 << level, &errors[level]));
    double coarse = log2(errors[0] / errors[1]), fine = log2(errors[1] / errors[2]);
    ok(fabs(coarse - 2) < 0.15 && fabs(fine - 2) < 0.1,
       "manufactured solution: errors %.2e, %.2e, %.2e m, orders %.2f and %.2f", errors[0],
       errors[1], errors[2], coarse, fine);

    for (int level = 0; level < 3; level++)
        results[level] = manufactured(&problem, settings, 20, 20 << level, &errors[level]);
    double order = log2(largest_difference(&problem, results[0], results[1]) /
                        largest_difference(&problem, results[1], results[2]));
    ok(fabs(order - 2) < 0.05, "order %.3f in time alone", order);
    for (int level = 0; level < 3; level++)
        free(results[level]);
}

/* A standing wave at 37 degrees to the x axis first passes zero after a quarter of its period. */
static void test_dispersion(double k, double epsilon) {
    wave_problem problem = basin(32, 32, pi / (0.8 * k), pi / (0.6 * k));
    double *start = new_field(&problem);
    for (int64_t n = 0; n < problem.nx * problem.ny; n++)
        start[n] =
            cos(0.8 * k * wave_x(&problem, n % 32)) * cos(0.6 * k * wave_y(&problem, n / 32));
    wave_gauge corner = {"corner", problem.x0, problem.y0};
    problem.depth_at = unit_depth;
    problem.surface = start;
    problem.alpha = 0;
    problem.epsilon = epsilon;
    problem.gauges = &corner;
    problem.gauge_count = 1;
    double exact = sqrt(g * k * k / (1 + epsilon * k * k / 3));
    simulation_settings settings = {.dt = 0.03 / exact, .kernel = fastest};
    simulation *run = begin(&problem, &settings);
    double before = 0, now = start[0], steps = 0;
    for (; now > 0 && steps < 1000; steps++) {
        before = now;
        advance(run, 1);
        must(simulation_read_gauges(run, &now));
    }
    double omega = pi / 2 / (settings.dt * (steps + now / (before - now)));
    double ratio = omega / exact;
    ok(fabs(ratio - 1) < 1e-3, "kH = %g, epsilon = %g: the frequency is %.5f of the exact one", k,
       epsilon, ratio);
    simulation_destroy(&run);
    free(start);
}

/* Peregrine's exact speed. A linear wave would be 4.6 % slower, and would spread. */
static void test_solitary_wave(void) {
    wave_problem problem = built_in("solitary", 1000, 1);
    double a = problem.soliton.height, seconds = 18;
    double speed = sqrt(g * 6 * pow(1 + a, 2) * ((1 + a) * log(1 + a) - a) / (a * a * (3 + 2 * a)));
    double *end =
        surface_after(&problem, (simulation_settings){.dt = 0.05, .kernel = fastest}, 360);
    int64_t top = 1;
    for (int64_t i = 1; i < problem.nx - 1; i++)
        top = end[i] > end[top] ? i : top;
    double offset =
        (end[top - 1] - end[top + 1]) / (2 * (end[top - 1] - 2 * end[top] + end[top + 1]));
    double travelled = wave_x(&problem, top) + offset * problem.dx - problem.soliton.x, worst = 0;
    problem.soliton.x += travelled;
    for (int64_t i = 0; i < problem.nx; i++)
        worst = fmax(worst, fabs(end[i] - wave_initial_surface(&problem, i, 0)) / a);
    ok(fabs(travelled / seconds / speed - 1) < 1e-3, "a solitary wave has %.5f of the exact speed",
       travelled / seconds / speed);
    ok(worst < 0.01, "and its shape changes by %.2f %% of its height in %.0f depths", 100 * worst,
       travelled);
    free(end);
}

/* A reflection would make the height differ between gauges a quarter of a wavelength apart. */
static void test_wave_maker(void) {
    wave_problem problem = built_in("dingemans", 660, 1);
    const wave_gauge gauges[] = {{"a", 10, 0}, {"b", 11, 0}, {"c", 12, 0}, {"d", 13, 0}};
    problem.depth_at = unit_depth;
    problem.alpha = 0;
    problem.gauges = gauges;
    problem.gauge_count = 4;
    simulation *run = begin(&problem, &(simulation_settings){.dt = 0.05, .kernel = fastest});
    double highest[4] = {0}, heights[4], worst = 0;
    advance(run, 1000);
    for (int step = 0; step < 120; step++) {
        advance(run, 1);
        must(simulation_read_gauges(run, heights));
        for (int i = 0; i < 4; i++)
            highest[i] = fmax(highest[i], heights[i]);
    }
    for (int i = 0; i < 4; i++)
        worst = fmax(worst, fabs(highest[i] / problem.maker.amplitude - 1));
    ok(worst < 0.02, "the wave maker's waves are within %.2f %% of their amplitude", 100 * worst);
    simulation_destroy(&run);
}

/* Half of a long ridge runs east at sqrt(g H), and reaches a tenth of its height sqrt(ln 10) radii
 * ahead of its crest. */
static void test_records(void) {
    wave_problem problem = basin(400, 1, 400, 1);
    problem.depth_at = unit_depth;
    problem.alpha = problem.epsilon = 0;
    problem.hump = (wave_hump){100.5, 0.5, 0.2, 20};
    problem.arrival_height = 0.01;
    simulation *run = begin(&problem, &(simulation_settings){.dt = 0.2, .kernel = fastest});
    double highest[400], arrival[400];
    advance(run, 250);
    must(simulation_gather(run, SIMULATION_MAX_HEIGHT, highest));
    must(simulation_gather(run, SIMULATION_ARRIVAL_TIME, arrival));
    double expected = (100 - 20 * sqrt(log(10))) / sqrt(g);
    ok(fabs(highest[200] - 0.1) < 1e-4 && highest[100] == 0.2,
       "the maximum height is d'Alembert's");
    /* At the crest the surface is 0.2 exp(-(c t / radius)^2), and must have sunk by 0.01. */
    double sunk = 20 * sqrt(-log(0.95) / g);
    ok(fabs(arrival[200] - expected) < 0.21 && fabs(arrival[100] - sunk) < 0.21 &&
           isnan(arrival[399]),
       "and so is the arrival time");
    simulation_destroy(&run);
}

int main(void) {
    must(fnc_start(&runtime,
                   &(fnc_runtime_options){.size = sizeof(fnc_runtime_options), .workers = 1}));
    must(simd_kernel_choose(&fastest));
    test_order();
    for (int doubling = 0; doubling < 4; doubling++)
        test_dispersion(0.25 * (1 << doubling), 1);
    test_dispersion(1, 0);
    test_solitary_wave();
    test_wave_maker();
    test_records();
    must(fnc_stop(&runtime));
    return done_testing();
}
