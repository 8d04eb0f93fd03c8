/* Prints every result of a short run among islands, exactly, for layouts.py. */
#include "tests/apps/boussinesq/model/islands.h"

static void show(const double *values, int64_t count) {
    for (int64_t i = 0; i < count && fnc_rank(runtime) == 0; i++)
        printf("%a%c", values[i], i + 1 < count ? ' ' : '\n');
}

int main(void) {
    must(fnc_start(&runtime, NULL));
    wave_problem problem = islands(270, 135);
    problem.open[WAVE_WEST] = true;
    problem.hump = (wave_hump){54000, 30000, 1, 9000};
    problem.gauges = &(wave_gauge){"on a seam", 36000, 30400};
    problem.gauge_count = 1;
    simulation_settings settings = {0};
    must(simd_kernel_choose(&settings.kernel));
    simulation *run = begin(&problem, &settings);
    advance(run, 8);

    const simulation_state *state = simulation_current_state(run);
    double facts[5] = {settings.subdomains[0] * settings.subdomains[1],
                       state->continuity_iterations, state->bernoulli_iterations};
    must(simulation_mass_drift(run, &facts[3]));
    must(simulation_read_gauges(run, &facts[4]));
    show(facts, 5);
    double *values = new_field(&problem);
    for (int field = SIMULATION_SURFACE; field <= SIMULATION_ARRIVAL_TIME; field++) {
        must(simulation_gather(run, field, values));
        show(values, problem.nx * problem.ny);
    }
    free(values);
    simulation_destroy(&run);
    return fnc_stop(&runtime);
}
