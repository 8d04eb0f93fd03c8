#include "report.h"

#include "apps/common/csv_writer.h"
#include "apps/common/json_values.h"
#include "model/estimate.h"
#include "pictures.h"
#include "report_properties.h"

#include <math.h>

enum { DIGITS = 10 };

static void put_trace(csv_writer *csv, const dmc_series *series) {
    static const char *const phases[] = {"tuning", "variational", "warmup", "sampling"};
    for (int64_t step = 0; step < series->state.steps_done; step++) {
        const dmc_record *record = &series->kept.trace[step];
        csv_put_rounded(csv, series->state.timestep, DIGITS);
        csv_put_integer(csv, step);
        csv_put_text(csv, phases[dmc_phase_of(series->settings, step)]);
        csv_put_integer(csv, record->walkers);
        csv_put_rounded(csv, record->weight, DIGITS);
        csv_put_rounded(csv, record->energy, DIGITS);
        csv_put_rounded(csv, record->trial_energy, DIGITS);
        csv_put_rounded(csv, record->acceptance, 4);
        csv_end_row(csv);
    }
}

static double share_in_shell(const dmc_state *state, int shell) {
    double total = 0;
    for (int other = 0; other <= DMC_SHELLS; other++)
        total += state->density[other];
    return state->density[shell] / total;
}

static double particles_in_shell(const dmc_series *series, int shell) {
    return (double)series->settings->gas.particles * share_in_shell(&series->state, shell);
}

double dmc_shell_density(const dmc_series *series, int shell) {
    double width = series->state.next.density_radius / DMC_SHELLS;
    double volume = 4 * M_PI / 3 * pow(width, 3) * (3 * shell * (shell + 1) + 1);
    return particles_in_shell(series, shell) / volume;
}

static void put_density(csv_writer *csv, const dmc_series *series) {
    const dmc_state *state = &series->state;
    double width = state->next.density_radius / DMC_SHELLS;
    for (int shell = 0; shell < DMC_SHELLS; shell++) {
        csv_put_rounded(csv, state->timestep, DIGITS);
        csv_put_rounded(csv, (shell + 0.5) * width, DIGITS);
        csv_put_rounded(csv, dmc_shell_density(series, shell), DIGITS);
        csv_put_rounded(csv, particles_in_shell(series, shell), DIGITS);
        csv_end_row(csv);
    }
}

static int write_table(const char *path, const char *names,
                       void (*put)(csv_writer *, const dmc_series *), const dmc_series *series) {
    csv_writer csv;
    if (csv_writer_open(&csv, path))
        return FNC_ERROR_SYSTEM;
    csv_put_names(&csv, names);
    csv_end_row(&csv);
    for (int i = 0; i < series->settings->timesteps.count; i++)
        put(&csv, &series[i]);
    return csv_writer_close(&csv);
}

/* Returns whether there was no cause. */
static bool warn_about(run_context *run, const dmc_series *series, const dmc_estimate *estimate) {
    const dmc_settings *settings = series->settings;
    double timestep = estimate->timestep;
    bool varies = estimate->energy.error != 0;
    double settling = 2 * dmc_slowest_time(&settings->gas);
    const struct {
        bool applies;
        const char *text;
    } doubts[] = {
        {estimate->energy.too_short, "the run is too short for a sound error bar; raise --steps"},
        {varies && (double)settings->warmup * timestep < settling,
         "the walkers had too little time to settle; raise --warmup"},
        {estimate->effective_share < 0.7,
         "the population is too small to correct for its control; raise --walkers"},
        {varies && estimate->acceptance < 0.8,
         "over a fifth of the moves were refused; lower --timestep"},
    };
    bool sound = true;
    for (size_t i = 0; i < sizeof doubts / sizeof *doubts; i++) {
        if (doubts[i].applies)
            run_warn(run, "at time step %g %s", timestep, doubts[i].text);
        sound &= !doubts[i].applies;
    }
    if (share_in_shell(&series->state, DMC_SHELLS) > 0.01)
        run_warn(run, "at time step %g the cloud outgrew density.csv; raise --warmup", timestep);
    return sound;
}

/* Chance exceeds this about once in 400 fits. */
static bool fits_badly(const dmc_limit *limit, int count) {
    double freedom = count - 2;
    return count > 2 && limit->chi_squared > freedom + 3 * sqrt(2 * freedom) + 3.5;
}

static json_t *series_to_json(const dmc_series *series, const dmc_estimate *estimate) {
    const double *alpha = series->state.next.alpha;
    // clang-format off
    return json_pack("{sf so so sI so so so}",
        "timestep", estimate->timestep,
        "energy", json_from_real(estimate->energy.value),
        "energy_error", json_from_real(estimate->energy.error),
        "block_steps", (json_int_t)estimate->energy.block_steps,
        "population_bias", json_from_real(estimate->population_bias),
        "acceptance", json_from_real(estimate->acceptance),
        "alpha", series->settings->gas.plain ? json_null() : json_pack("[ff]", alpha[0], alpha[1]));
    // clang-format on
}

static void print_results(FILE *stream, const dmc_settings *settings, const dmc_estimate *estimates,
                          const dmc_limit *limit) {
    int count = settings->timesteps.count;
    for (int i = 0; count > 1 && i < count; i++) {
        fprintf(stream, "Time step %-8g ", estimates[i].timestep);
        dmc_print_value(stream, estimates[i].energy.value, estimates[i].energy.error);
        fputc('\n', stream);
    }
    fputs("Ground-state energy: ", stream);
    dmc_print_value(stream, limit->energy, limit->error);
    if (count > 1)
        fputs(" hbar omega, extrapolated to time step 0.\n", stream);
    else
        fprintf(stream, " hbar omega, at time step %g.\n", estimates[0].timestep);
    if (!settings->gas.plain && !dmc_interacts(&settings->gas))
        fputs("The trial function is exact for an ideal gas, so there is no noise.\n", stream);
}

int dmc_report(run_context *run, const dmc_settings *settings, const dmc_series *series) {
    int count = settings->timesteps.count;
    dmc_estimate estimates[DMC_MOST_TIMESTEPS] = {{0}};
    json_t *each = json_array();
    json_object_set_new(run->summary, "timesteps", each);
    int64_t walker_steps = 0;
    bool reliable = true;
    for (int i = 0; i < count; i++) {
        if (dmc_estimate_energy(settings, series[i].state.timestep, series[i].kept.trace,
                                &estimates[i]))
            return FNC_ERROR_MEMORY;
        reliable &= warn_about(run, &series[i], &estimates[i]);
        json_array_append_new(each, series_to_json(&series[i], &estimates[i]));
        walker_steps += series[i].state.walker_steps;
    }
    dmc_limit limit = dmc_extrapolate(&settings->gas, estimates, count);
    if (fits_badly(&limit, count)) {
        run_warn(run,
                 "the energies do not follow the curve that is extrapolated; lower --timestep");
        reliable = false;
    }
    json_object_set_new(run->summary, "energy", json_from_real(limit.energy));
    json_object_set_new(run->summary, "energy_error", json_from_real(limit.error));
    print_results(run->closing, settings, estimates, &limit);
    FNC_TRY(dmc_report_properties(run, series, estimates, &reliable));
    json_object_set_new(run->summary, "reliable", json_boolean(reliable));
    json_object_set_new(run->summary, "walker_steps", json_integer(walker_steps));
    json_object_set_new(run->summary, "migrations", json_integer(fnc_migrations(run->runtime)));

    if (write_table(results_path(run->results, "trace.csv"),
                    "timestep,step,phase,walkers,weight,energy,trial_energy,acceptance", put_trace,
                    series))
        return FNC_ERROR_SYSTEM;
    if (write_table(results_path(run->results, "density.csv"), "timestep,r,density,particles",
                    put_density, series))
        return FNC_ERROR_SYSTEM;
    dmc_draw(run, series, estimates, &limit);
    return 0;
}
