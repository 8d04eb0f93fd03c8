#include "pictures.h"

#include "report.h"

#include <inttypes.h>

enum { TRACE_HEIGHT = 200, CHART_HEIGHT = 330, KEY_ROW = 23, MOST_TRACES = 4 };

static int timestep_count(const dmc_series *series) {
    return series->settings->timesteps.count;
}

static void put_trace(FILE *script, const dmc_series *series, const dmc_estimate *estimate,
                      int panel) {
    const dmc_settings *settings = series->settings;
    double timestep = estimate->timestep;
    thin_curve curve = {.count = settings->warmup + settings->steps};
    for (int64_t i = 0; i < curve.count; i++)
        curve_add(&curve, (double)(i + 1 - settings->warmup) * timestep,
                  series->kept.trace[dmc_first_branching(settings) + i].energy);
    plot_span energies = PLOT_NO_SPAN;
    curve_put(script, &curve, panel, &energies);
    double start = -(double)settings->warmup * timestep;
    plot_place(script, (plot_box){100, 30 + panel * (TRACE_HEIGHT + 62), 670, TRACE_HEIGHT});
    plot_axis(script, "y", energies, 5);
    fprintf(script,
            "set xrange [%.9e:%.9e]\n"
            "set label 1 'Time step %g' at graph 0, 1 offset 0, 0.8\n"
            "set object 1 rectangle from graph 0, 0 to first 0, graph 1 behind "
            "fillcolor rgb '#e8e8e8' fillstyle solid noborder\n"
            "plot $curve%d with lines linetype 1 linewidth 0.7, %.12e linetype 2 linewidth 2\n",
            start, (double)settings->steps * timestep, timestep, panel, estimate->energy.value);
}

static void draw_traces(gallery *pictures, const dmc_series *series,
                        const dmc_estimate *estimates) {
    int count = timestep_count(series), shown = (int)plot_shown(count, MOST_TRACES);
    FILE *script = gallery_begin(
        pictures, (picture){"trace", "Energy trace", 32 + shown * (TRACE_HEIGHT + 62), false});
    if (!script)
        return;
    fputs("set multiplot\nset ylabel 'Energy (ħω)'\n", script);
    for (int panel = 0; panel < shown; panel++) {
        int64_t i = plot_pick(panel, shown, count);
        if (panel == shown - 1)
            fputs("set xlabel 'Imaginary time since the warm-up (1/ω)'\n", script);
        put_trace(script, &series[i], &estimates[i], panel);
    }
    gallery_end(pictures, "The population's energy at each step. The warm-up is shaded, and the "
                          "horizontal line is the estimate from the steps after it.");
}

/* One chart, under a key with room for `entries`. */
static FILE *begin_chart(gallery *pictures, const char *name, const char *heading, int entries) {
    int top = 15 + KEY_ROW * plot_key_rows(entries);
    FILE *script =
        gallery_begin(pictures, (picture){name, heading, top + CHART_HEIGHT + 65, false});
    if (script) {
        plot_place(script, (plot_box){110, top, 660, CHART_HEIGHT});
        plot_key_on_top(script, NULL, entries);
    }
    return script;
}

/* Plots the blocks $curve0, $curve1 and so on, and leaves the command open. */
static void plot_each_timestep(FILE *script, const dmc_series *series) {
    for (int i = 0; i < timestep_count(series); i++)
        fprintf(script,
                "%s $curve%d with linespoints linetype %d dashtype %d linewidth 1.5 "
                "title 'Time step %g'",
                i ? ", \\\n    " : "plot", i, i % PLOT_COLOURS + 1, i / PLOT_COLOURS + 1,
                series[i].state.timestep);
}

static void draw_reblocking(gallery *pictures, const dmc_series *series,
                            const dmc_estimate *estimates) {
    int count = timestep_count(series);
    FILE *script = begin_chart(pictures, "reblocking", "Reblocking", count);
    if (!script)
        return;
    plot_span errors = {0, 0};
    for (int i = 0; i < count; i++) {
        const dmc_mean *energy = &estimates[i].energy;
        fprintf(script, "$curve%d << END\n", i);
        for (int level = 0; level < energy->levels; level++) {
            fprintf(script, "%.0f %.6g\n", ldexp(1, level), energy->level_errors[level]);
            plot_include(&errors, energy->level_errors[level]);
        }
        plot_include(&errors, energy->error);
        fputs("END\n", script);
    }
    fputs("$chosen << END\n", script);
    for (int i = 0; i < count; i++)
        fprintf(script, "%" PRId64 " %.6g %d\n", estimates[i].energy.block_steps,
                estimates[i].energy.error, i % PLOT_COLOURS + 1);
    fputs("END\n", script);
    plot_axis(script, "y", errors, 5);
    fprintf(script,
            "set yrange [0:]\nset logscale x\nset xrange [0.8:%.1f]\n"
            "set xlabel 'Block length (steps)'\nset ylabel 'Standard error of the energy (ħω)'\n",
            fmax((double)series->settings->steps / 2, 10));
    plot_each_timestep(script, series);
    fputs(", \\\n     $chosen with points pointtype 6 pointsize 1.6 linewidth 1.5 "
          "linecolor variable notitle\n",
          script);
    gallery_end(pictures, "The error found from blocks of successive steps. It levels off once "
                          "the blocks outlast the correlation; if it is still rising at the ring, "
                          "which marks the error reported, the run is too short.");
}

static void draw_timesteps(gallery *pictures, const dmc_estimate *estimates, int count,
                           const dmc_limit *limit) {
    FILE *script = begin_chart(pictures, "timesteps", "Extrapolation to time step 0", 3);
    if (!script)
        return;
    plot_span timesteps = {0, 0}, energies = PLOT_NO_SPAN;
    for (int i = -1; i < count; i++) {
        double timestep = i < 0 ? 0 : estimates[i].timestep;
        double energy = i < 0 ? limit->energy : estimates[i].energy.value;
        double error = fmax(i < 0 ? limit->error : estimates[i].energy.error, 0);
        fprintf(script, "%s%.10g %.12g %.6g\n%s", i < 0 ? "$limit << END\n" : "", timestep, energy,
                error, i < 0 ? "END\n$runs << END\n" : "");
        plot_include(&timesteps, timestep);
        plot_include(&energies, energy - error);
        plot_include(&energies, energy + error);
    }
    fputs("END\nset xlabel 'Time step (1/ω)'\nset ylabel 'Energy (ħω)'\nset pointsize 0.9\n",
          script);
    plot_axis(script, "x", timesteps, 6);
    plot_axis(script, "y", energies, 5);
    fprintf(script,
            "plot x < 0 ? NaN : %.12e + %.12e * x**%d linetype %d linewidth 1.5 title 'Fit', \\\n"
            "     $runs with yerrorbars linetype 1 linewidth 1.5 title 'Runs', \\\n"
            "     $limit with yerrorbars linetype 2 linewidth 1.5 title 'Extrapolated'\n",
            limit->energy, limit->slope, limit->power, PLOT_GREY);
    gallery_end(pictures, "The energy at each time step, with bars of one standard error.");
}

static void draw_density(gallery *pictures, const dmc_series *series) {
    FILE *script = begin_chart(pictures, "density", "Density", timestep_count(series));
    if (!script)
        return;
    plot_span densities = {0, 0};
    for (int i = 0; i < timestep_count(series); i++) {
        thin_curve curve = {.count = DMC_SHELLS};
        for (int shell = 0; shell < DMC_SHELLS; shell++)
            curve_add(&curve, (shell + 0.5) * series[i].state.next.density_radius / DMC_SHELLS,
                      dmc_shell_density(&series[i], shell));
        curve_put(script, &curve, i, &densities);
    }
    plot_axis(script, "y", densities, 5);
    fputs("set xrange [0:*]\nset yrange [0:]\n"
          "set xlabel 'Distance from the centre (oscillator lengths)'\n"
          "set ylabel 'Density (particles per oscillator length³)'\n",
          script);
    plot_each_timestep(script, series);
    fputc('\n', script);
    gallery_end(pictures,
                "The density of the walkers' particles in spherical shells. It follows %s.",
                series->settings->gas.plain
                    ? "the ground state itself, not its square"
                    : "the ground state times the trial function (the mixed estimate)");
}

void dmc_draw(run_context *run, const dmc_series *series, const dmc_estimate *estimates,
              const dmc_limit *limit) {
    const dmc_settings *settings = series->settings;
    char subject[256];
    snprintf(subject, sizeof subject,
             "%" PRId64 " particle%s, scattering length %g, λ = %g, %" PRId64 " walker%s",
             settings->gas.particles, plural(settings->gas.particles), settings->gas.diameter,
             settings->gas.lambda, settings->walkers, plural(settings->walkers));
    gallery pictures;
    if (!gallery_open(&pictures, run, "Trapped bosons by diffusion Monte Carlo", subject))
        return;
    draw_traces(&pictures, series, estimates);
    if (settings->steps > 1)
        draw_reblocking(&pictures, series, estimates);
    if (timestep_count(series) > 1)
        draw_timesteps(&pictures, estimates, timestep_count(series), limit);
    draw_density(&pictures, series);
    gallery_close(&pictures);
}
