#include "pictures.h"

#include "contours.h"
#include "gauge_table.h"
#include "maps.h"

#include <stdlib.h>

enum { RECORD_HEIGHT = 90, RECORD_GAP = 32 };

typedef struct thin_records {
    thin_curve *curves;
    int count;
    time_unit unit;
    double duration;
} thin_records;

static void add_row(void *context, double time, const double *heights) {
    thin_records *records = context;
    records->duration = time / records->unit.seconds;
    for (int i = 0; i < records->count; i++)
        curve_add(&records->curves[i], records->duration, heights[i]);
}

static void put_records(FILE *script, const wave_problem *problem, const thin_curve *curves,
                        int count, double duration, time_unit unit) {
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
            fprintf(script, "set format x '%%.10g'\nset xlabel 'Time (%s)'\n", unit.name);
        plot_place(script, (plot_box){105, RECORD_GAP + i * (RECORD_HEIGHT + RECORD_GAP), 670,
                                      RECORD_HEIGHT});
        fprintf(script,
                "set label 1 %s at graph 0, 1 offset 0.8, 0.4\n"
                "plot $curve%d with lines linetype 1 linewidth 1.5\nunset label\n",
                quote_for_gnuplot(problem->gauges[i].name, 60).text, i);
    }
}

static void draw_gauges(gallery *pictures, const wave_problem *problem, int64_t steps,
                        double seconds) {
    int count = (int)plot_shown(problem->gauge_count, GAUGES_DRAWN);
    thin_curve *curves = calloc(count, sizeof *curves);
    for (int i = 0; curves && i < count; i++)
        curves[i].count = steps + 1;
    thin_records records = {curves, count, time_unit_for(seconds), 0};
    FILE *script = NULL;
    if (!curves)
        fnc_fail("out of memory");
    if (!curves || gauge_rows_read(pictures->run, count, add_row, &records))
        gallery_miss(pictures, "gauges");
    else
        script =
            gallery_begin(pictures, (picture){"gauges", "Gauges",
                                              count * (RECORD_HEIGHT + RECORD_GAP) + 62, false});
    if (script) {
        put_records(script, problem, curves, count, records.duration, records.unit);
        gallery_end(pictures, "The surface above still water at %s, on one scale.",
                    count < problem->gauge_count ? "the first gauges in gauges.csv" : "each gauge");
    }
    free(curves);
}

void boussinesq_draw(run_context *run, const wave_request *request, const wave_scene *scene,
                     int64_t steps) {
    const char *fields = results_path(run->results, "fields.nc");
    gallery pictures;
    if (!fields || !gallery_open(&pictures, run, "Boussinesq water waves",
                                 request->bathymetry ? request->bathymetry : request->case_name))
        return;
    draw_fields(&pictures, scene, fields);
    if (scene->problem.gauge_count)
        draw_gauges(&pictures, &scene->problem, steps, request->duration);
    gallery_close(&pictures);
}
