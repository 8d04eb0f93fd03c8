/* Prints, as lines of a name and numbers, what devices.py checks on each kind of worker. */
#include "tests/apps/boussinesq/model/islands.h"
#include "tests/apps/boussinesq/model/manufactured.h"

static simulation_settings in_six = {.subdomains = {3, 2}};

static void show(const char *name, const double *values, int64_t count) {
    for (int64_t i = 0; i < count && fnc_rank(runtime) == 0; i++)
        printf("%s %.17g%s", i == 0 ? name : "", values[i], i + 1 < count ? "" : "\n");
}

static void show_errors(void) {
    wave_problem problem;
    simulation_settings settings = {.subdomains = {2, 1}, .kernel = in_six.kernel};
    double errors[2];
    for (int level = 0; level < 2; level++)
        free(manufactured(&problem, settings, 16 << level, 8 << level, &errors[level]));
    show("errors", errors, 2);
}

static void show_closed_basin(void) {
    wave_problem problem = islands(41, 30);
    simulation_settings settings = in_six;
    settings.tolerance = 1e-3;
    simulation *run = begin(&problem, &settings);
    double drift;
    advance(run, 10);
    must(simulation_mass_drift(run, &drift));
    show("drift", &drift, 1);
    simulation_destroy(&run);
}

/* On a sphere, with open sides and a wave maker. The tasks are those of the steps alone. */
static void show_islands(void) {
    static const char *const names[] = {"surface", "highest", "arrival"};
    wave_problem problem = islands(41, 30);
    wrap_round_sphere(&problem, 0, 2);
    problem.fade_depth = 200;
    problem.open[WAVE_NORTH] = problem.open[WAVE_WEST] = true;
    problem.maker =
        (wave_maker){.place = 12000, .amplitude = 1, .period = 60, .sends_along_y = true};
    simulation_settings settings = in_six;
    simulation *run = begin(&problem, &settings);
    int64_t before[2], after[2];
    must(fnc_count_tasks(runtime, before, before + 1));
    advance(run, 10);
    must(fnc_count_tasks(runtime, after, after + 1));
    show("tasks", (double[]){after[0] - before[0], after[1] - before[1]}, 2);
    double *values = new_field(&problem);
    for (int field = SIMULATION_SURFACE; field <= SIMULATION_ARRIVAL_TIME; field++) {
        must(simulation_gather(run, field, values));
        show(names[field], values, problem.nx * problem.ny);
    }
    free(values);
    simulation_destroy(&run);
}

static void show_blow_up(void) {
    wave_problem problem = basin(100, 1, 100, 1);
    problem.depth_at = shelf_depth;
    problem.hump = (wave_hump){50, 0.5, -1, 5};
    simulation_settings settings = {.subdomains = {2, 1}, .kernel = in_six.kernel};
    simulation *run = begin(&problem, &settings);
    for (int step = 0; step < 100 && simulation_step(run) == FNC_OK;)
        step++;
    double facts[3] = {simulation_current_state(run)->steps};
    if (simulation_blow_up_place(run, facts + 1, facts + 2))
        show("blow_up", facts, 3);
    simulation_destroy(&run);
}

int main(void) {
    must(fnc_start(&runtime, NULL));
    must(simd_kernel_choose(&in_six.kernel));
    show_errors();
    show_closed_basin();
    show_islands();
    show_blow_up();
    return fnc_stop(&runtime);
}
