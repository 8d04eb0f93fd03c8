#include "pictures.h"

#include "maps.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { RECORD_HEIGHT = 90, RECORD_GAP = 32 };

/* A quoted name may hold line ends. */
static void skip_header(FILE *table) {
    bool quoted = false;
    for (int next; (next = fgetc(table)) != EOF && (quoted || next != '\n');)
        quoted ^= next == '"';
}

static int read_records(const char *path, thin_curve *curves, int count, double *duration) {
    FILE *table = fopen(path, "re");
    if (!table)
        return fnc_fail("cannot read gauges.csv: %s", strerror(errno));
    skip_header(table);
    char *line = NULL, *next;
    for (size_t size = 0; getline(&line, &size, table) > 0;) {
        *duration = strtod(line, &next);
        for (int i = 0; i < count && *next == ','; i++)
            curve_add(&curves[i], *duration, strtod(next + 1, &next));
    }
    free(line);
    fclose(table);
    return 0;
}

static void put_records(FILE *script, const wave_problem *problem, const thin_curve *curves,
                        int count, double duration) {
    plot_span heights = {0, 0};
    for (int i = 0; i < count; i++)
        curve_put(script, &curves[i], i, &heights);
    plot_axis(script, "y", heights, 3);
    fprintf(script,
            "set xrange [0:%.12e]\nset xzeroaxis linecolor rgb '#cccccc' linetype 1\n"
            "set label 2 'Surface (m)' at screen 18./width, 0.5 + 15./height center rotate by 90\n"
            "set format x ''\nset multiplot\n",
            duration > 0 ? duration : 1);
    for (int i = 0; i < count; i++) {
        if (i == count - 1)
            fputs("set format x '%.10g'\nset xlabel 'Time (s)'\n", script);
        plot_place(script, (plot_box){105, RECORD_GAP + i * (RECORD_HEIGHT + RECORD_GAP), 670,
                                      RECORD_HEIGHT});
        fprintf(script,
                "set label 1 %s at graph 0, 1 offset 0.8, 0.4\n"
                "plot $curve%d with lines linetype 1 linewidth 1.5\nunset label\n",
                quote_for_gnuplot(problem->gauges[i].name, 60).text, i);
    }
}

static void draw_gauges(gallery *pictures, const wave_problem *problem, const char *path,
                        int64_t steps) {
    int count = (int)plot_shown(problem->gauge_count, GAUGES_DRAWN);
    thin_curve *curves = calloc(count, sizeof *curves);
    for (int i = 0; curves && i < count; i++)
        curves[i].count = steps + 1;
    double duration = 0;
    FILE *script = NULL;
    if (!curves)
        fnc_fail("out of memory");
    if (!curves || read_records(path, curves, count, &duration))
        gallery_miss(pictures, "gauges");
    else
        script =
            gallery_begin(pictures, (picture){"gauges", "Gauges",
                                              count * (RECORD_HEIGHT + RECORD_GAP) + 62, false});
    if (script) {
        put_records(script, problem, curves, count, duration);
        gallery_end(pictures, "The surface above still water at %s, on one scale.",
                    count < problem->gauge_count ? "the first gauges in gauges.csv" : "each gauge");
    }
    free(curves);
}

void boussinesq_draw(run_context *run, const wave_request *request, const wave_scene *scene,
                     int64_t steps) {
    const char *fields = results_path(run->results, "fields.nc");
    const char *gauges = results_path(run->results, "gauges.csv");
    gallery pictures;
    if (!fields || !gauges ||
        !gallery_open(&pictures, run, "Boussinesq water waves",
                      request->bathymetry ? request->bathymetry : request->case_name))
        return;
    draw_fields(&pictures, scene, fields);
    if (scene->problem.gauge_count)
        draw_gauges(&pictures, &scene->problem, gauges, steps);
    gallery_close(&pictures);
}
