#include "report_properties.h"

#include "apps/common/csv_writer.h"
#include "apps/common/json_values.h"

#include <math.h>
#include <stdlib.h>

enum { DIGITS = 8, FEWEST_SAMPLES = 20 };

static const char *const keys[DMC_PROPERTIES] = {
    [DMC_VARIATIONAL_ENERGY] = "variational_energy",
    [DMC_TRAP_ENERGY] = "trap_energy",
    [DMC_KINETIC_ENERGY] = "kinetic_energy",
    [DMC_MEAN_R2] = "r2",
    [DMC_CONDENSATE] = "condensate_fraction",
    [DMC_CONDENSATE_MIXED] = "condensate_fraction_mixed",
    [DMC_CONDENSATE_VARIATIONAL] = "condensate_fraction_variational"};

void dmc_print_value(FILE *stream, double value, double error) {
    int decimals = error > 0 ? (int)fmin(fmax(1 - floor(log10(error)), 0), 12) : 6;
    fprintf(stream, "%.*f", decimals, value);
    if (!isnan(error))
        fprintf(stream, " +/- %.*f", error > 0 ? decimals : 0, error);
}

static bool is_asked_for(const dmc_settings *settings, dmc_property property) {
    return property >= DMC_CONDENSATE ? settings->condensate
                                      : property != DMC_MEAN_R2 || settings->gas.pure;
}

static void add_to_json(json_t *object, const dmc_settings *settings, const dmc_value *values) {
    for (dmc_property property = 0; property < DMC_PROPERTIES; property++) {
        if (!is_asked_for(settings, property))
            continue;
        char key[64];
        snprintf(key, sizeof key, "%s_error", keys[property]);
        json_object_set_new(object, keys[property], json_from_real(values[property].value));
        json_object_set_new(object, key, json_from_real(values[property].error));
    }
}

/* A variational value has no time-step error, so those are averaged. */
static dmc_value over_timesteps(const dmc_settings *settings, const dmc_properties *each,
                                dmc_property property) {
    int count = settings->timesteps.count;
    dmc_estimate points[DMC_MOST_TIMESTEPS] = {{0}};
    dmc_value mean = {0, 0};
    for (int i = 0; i < count; i++) {
        dmc_value own = each[i].values[property];
        points[i] = (dmc_estimate){settings->timesteps.values[i], .energy = {own.value, own.error}};
        mean = (dmc_value){mean.value + own.value / count, hypot(mean.error, own.error / count)};
    }
    if (property == DMC_VARIATIONAL_ENERGY || property == DMC_CONDENSATE_VARIATIONAL)
        return mean;
    dmc_limit limit = dmc_extrapolate(&settings->gas, points, count);
    return (dmc_value){limit.energy, limit.error};
}

static void print_line(FILE *stream, const char *name, dmc_value own, const char *remark) {
    if (isnan(own.value))
        return;
    fprintf(stream, "%s: ", name);
    dmc_print_value(stream, own.value, own.error);
    fprintf(stream, " (%s).\n", remark);
}

/* The volume, length or area out to a distance. */
static double extent(dmc_profile profile, double r) {
    return profile == DMC_AXIAL    ? 2 * r
           : profile == DMC_RADIAL ? M_PI * r * r
                                   : 4 * M_PI / 3 * r * r * r;
}

static void put_profile(csv_writer *csv, const dmc_series *series, dmc_profile profile,
                        const dmc_value *bins) {
    static const char *const names[] = {"density", "axial", "radial", "pair"};
    double width = dmc_bin_width(&series->settings->gas, &series->state.next, profile);
    for (int bin = 0; bin < DMC_SHELLS; bin++) {
        double room = extent(profile, (bin + 1) * width) - extent(profile, bin * width);
        csv_put_rounded(csv, series->state.timestep, DIGITS);
        csv_put_text(csv, names[profile]);
        csv_put_rounded(csv, (bin + 0.5) * width, DIGITS);
        csv_put_rounded(csv, bins[bin].value / room, DIGITS);
        csv_put_rounded(csv, bins[bin].error / room, DIGITS);
        csv_put_rounded(csv, bins[bin].value, DIGITS);
        csv_put_rounded(csv, bins[bin].error, DIGITS);
        csv_end_row(csv);
    }
}

static int write_profiles(run_context *run, const dmc_series *series, const dmc_properties *each) {
    csv_writer csv;
    if (csv_writer_open(&csv, results_path(run->results, "pure.csv")))
        return FNC_ERROR_SYSTEM;
    csv_put_names(&csv, "timestep,profile,r,density,density_error,count,count_error");
    csv_end_row(&csv);
    for (int i = 0; i < series->settings->timesteps.count; i++)
        for (dmc_profile profile = 0; profile < DMC_PROFILES; profile++)
            put_profile(&csv, &series[i], profile, each[i].histograms[profile]);
    return csv_writer_close(&csv);
}

/* Returns whether there was no cause. */
static bool warn_about(run_context *run, double timestep, const dmc_properties *own) {
    const double widest_gap = 0.05;
    bool is_short = own->samples < FEWEST_SAMPLES;
    bool is_far = fabs(own->values[DMC_CONDENSATE].value -
                       own->values[DMC_CONDENSATE_MIXED].value) > widest_gap;
    if (is_short)
        run_warn(
            run,
            "at time step %g there are too few samples for --pure or --condensate; raise --steps",
            timestep);
    if (is_far)
        run_warn(run,
                 "at time step %g the trial function is too poor to extrapolate the condensate "
                 "fraction from",
                 timestep);
    return !is_short && !is_far;
}

static int report(run_context *run, const dmc_series *series, const dmc_estimate *estimates,
                  dmc_properties *each, bool *reliable) {
    const dmc_settings *settings = series->settings;
    for (int i = 0; i < settings->timesteps.count; i++) {
        FNC_TRY(dmc_estimate_properties(settings, &series[i].kept, &estimates[i], &each[i]));
        add_to_json(json_array_get(json_object_get(run->summary, "timesteps"), i), settings,
                    each[i].values);
        *reliable &= warn_about(run, estimates[i].timestep, &each[i]);
    }
    dmc_value values[DMC_PROPERTIES];
    for (dmc_property property = 0; property < DMC_PROPERTIES; property++)
        values[property] = over_timesteps(settings, each, property);
    add_to_json(run->summary, settings, values);
    const char *kind = settings->gas.pure ? "pure" : "mixed";
    json_object_set_new(run->summary, "energy_parts", json_string(kind));
    print_line(run->closing, "Kinetic energy", values[DMC_KINETIC_ENERGY], kind);
    print_line(run->closing, "Trap energy", values[DMC_TRAP_ENERGY], kind);
    print_line(run->closing, "Variational energy", values[DMC_VARIATIONAL_ENERGY],
               "of the trial function");
    print_line(run->closing, "Mean r^2", values[DMC_MEAN_R2], "pure");
    print_line(run->closing, "Condensate fraction", values[DMC_CONDENSATE], "extrapolated");
    return settings->gas.pure ? write_profiles(run, series, each) : 0;
}

int dmc_report_properties(run_context *run, const dmc_series *series, const dmc_estimate *estimates,
                          bool *reliable) {
    dmc_properties *each = calloc(series->settings->timesteps.count, sizeof *each);
    int status = each ? report(run, series, estimates, each, reliable) : fnc_fail("out of memory");
    free(each);
    return status;
}
