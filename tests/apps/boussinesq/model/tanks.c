/* The two wave tanks against their laboratory records. */
#include "tests/apps/boussinesq/model/waves.h"
#include "tests/tap.h"

#include <string.h>

enum { MOST_GAUGES = 7 };

/* The highest and lowest level at each gauge. */
typedef struct extremes {
    double crest[MOST_GAUGES], trough[MOST_GAUGES];
    int64_t samples;
} extremes;

static void include_levels(extremes *seen, const double *levels) {
    for (int i = 0; i < MOST_GAUGES; i++) {
        seen->crest[i] = seen->samples ? fmax(seen->crest[i], levels[i]) : levels[i];
        seen->trough[i] = seen->samples ? fmin(seen->trough[i], levels[i]) : levels[i];
    }
    seen->samples++;
}

/* From the rows that hold a time from `start` on and then a level for each gauge. */
static extremes measured(const char *name, int gauges, double start) {
    const char *folder = getenv("FUNCENTRIC_TEST_DATA");
    char line[4096];
    snprintf(line, sizeof line, "%s/lab/%s", folder ? folder : "", name);
    FILE *file = folder ? fopen(line, "r") : NULL;
    extremes seen = {0};
    while (file && fgets(line, sizeof line, file)) {
        double row[1 + MOST_GAUGES] = {0};
        int count = 0;
        for (char *next = line, *end; count <= gauges; count++, next = end + strspn(end, ",")) {
            row[count] = strtod(next, &end);
            if (end == next)
                break;
        }
        if (count > gauges && row[0] >= start)
            include_levels(&seen, row + 1);
    }
    if (file)
        fclose(file);
    else
        skip(name, "FUNCENTRIC_TEST_DATA does not have it");
    return seen;
}

static extremes simulated(const wave_case *tank, double start) {
    wave_problem problem = built_in(tank->name, tank->nx, tank->ny);
    simulation_settings settings = {0};
    must(simd_kernel_choose(&settings.kernel));
    simulation *run = begin(&problem, &settings);
    extremes seen = {0};
    for (int64_t step = 1; step * settings.dt <= tank->duration; step++) {
        double levels[MOST_GAUGES] = {0};
        advance(run, 1);
        must(simulation_read_gauges(run, levels));
        if (step * settings.dt >= start)
            include_levels(&seen, levels);
    }
    simulation_destroy(&run);
    return seen;
}

static void test_composite_beach(void) {
    extremes lab = measured("composite_beach_a.txt", 7, 0);
    if (lab.samples == 0)
        return;
    extremes ours = simulated(wave_case_named("composite-beach"), 0);
    for (int i = 1; i < 7; i++)
        ok(fabs(ours.crest[i] / lab.crest[i] - 1) < 0.12,
           "composite beach, G%d: a crest of %.2f mm, measured %.2f", i + 4, 1e3 * ours.crest[i],
           1e3 * lab.crest[i]);
}

/* By 40 s the train of waves has passed every gauge. */
static void test_dingemans(void) {
    extremes lab = measured("dingemans.csv", 6, 40);
    if (lab.samples == 0)
        return;
    extremes ours = simulated(wave_case_named("dingemans"), 40);
    for (int i = 0; i < 3; i++) {
        double height = ours.crest[i] - ours.trough[i], expected = lab.crest[i] - lab.trough[i];
        ok(fabs(height / expected - 1) < 0.15,
           "Dingemans, gauge %d: a height of %.1f mm, measured %.1f", i + 1, 1e3 * height,
           1e3 * expected);
    }
    /* The model is not expected to match behind the bar, where the waves are too short for it. */
    for (int i = 3; i < 6; i++)
        printf("# Dingemans, gauge %d: a height of %.1f mm, measured %.1f\n", i + 1,
               1e3 * (ours.crest[i] - ours.trough[i]), 1e3 * (lab.crest[i] - lab.trough[i]));
}

int main(void) {
    must(fnc_start(&runtime,
                   &(fnc_runtime_options){.size = sizeof(fnc_runtime_options), .workers = 1}));
    test_composite_beach();
    test_dingemans();
    must(fnc_stop(&runtime));
    return done_testing();
}
