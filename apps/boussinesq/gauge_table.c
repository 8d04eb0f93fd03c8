#include "gauge_table.h"

#include "apps/common/csv_writer.h"
#include "model/box.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { GAUGES_SHOWN = 10, DIGITS = 7 };

/* Of a gauge's largest swing: how far a crest must stand out, and what counts as its arrival where
 * that is less than the map's arrival height. */
#define NOTABLE_SHARE 0.05

typedef struct moment {
    double height, time;
} moment;

typedef struct gauge_story {
    double start, swing; /* the first height, and the farthest that it has been from that */
    bool has_turned;     /* it has come half of the way back */
    moment highest, first_crest, candidate;
    double arrival_height, arrival, trough;
} gauge_story;

typedef struct stories {
    gauge_story *all;
    int64_t count;
} stories;

/* A quoted name may hold line ends. */
static void skip_header(FILE *table) {
    bool quoted = false;
    for (int next; (next = fgetc(table)) != EOF && (quoted || next != '\n');)
        quoted ^= next == '"';
}

int gauge_rows_read(run_context *run, int64_t gauges, gauge_row_fn *take, void *context) {
    const char *path = results_path(run->results, "gauges.csv");
    double *heights = calloc(gauges + 1, sizeof *heights);
    FILE *table = path && heights ? fopen(path, "re") : NULL;
    if (!table) {
        free(heights);
        return fnc_fail("cannot read gauges.csv: %s", strerror(errno));
    }
    skip_header(table);
    char *line = NULL, *next;
    for (size_t size = 0; getline(&line, &size, table) > 0;) {
        double time = strtod(line, &next);
        for (int64_t i = 0; i < gauges && *next == ','; i++)
            heights[i] = strtod(next + 1, &next);
        take(context, time, heights);
    }
    free(line);
    free(heights);
    fclose(table);
    return 0;
}

static void find_extremes(void *context, double time, const double *heights) {
    const stories *gauges = context;
    for (gauge_story *story = gauges->all; story < gauges->all + gauges->count;
         story++, heights++) {
        if (time == 0)
            *story = (gauge_story){.start = *heights,
                                   .highest = {*heights, 0},
                                   .first_crest = {NAN, NAN},
                                   .candidate = {NAN, NAN},
                                   .arrival = NAN,
                                   .trough = *heights};
        double away = fabs(*heights - story->start);
        story->has_turned = away < story->swing / 2 || (story->has_turned && away <= story->swing);
        story->swing = fmax(story->swing, away);
        if (*heights > story->highest.height)
            story->highest = (moment){*heights, time};
    }
}

/* The first crest is the first top that the water rises to and falls from by a notable amount. */
static void find_first_wave(void *context, double time, const double *heights) {
    const stories *gauges = context;
    for (gauge_story *story = gauges->all; story < gauges->all + gauges->count;
         story++, heights++) {
        double notable = NOTABLE_SHARE * story->swing;
        if (isnan(story->arrival) && fabs(*heights - story->start) >= story->arrival_height)
            story->arrival = time;
        story->trough = fmin(story->trough, *heights);
        if (isnan(story->arrival) || !isnan(story->first_crest.time))
            continue;
        if (*heights > story->trough + notable && !(*heights <= story->candidate.height))
            story->candidate = (moment){*heights, time};
        if (*heights < story->candidate.height - notable)
            story->first_crest = story->candidate;
    }
}

/* A small wave that has passed gets a height of its own, unless it is within the solver's error. */
static double arrival_height_at(const wave_model *model, const gauge_story *story) {
    double everywhere = wave_arrival_height(model);
    bool is_small_wave = model->problem->arrival_height == 0 && story->has_turned &&
                         story->swing > 1e-6 * wave_scale(model);
    return is_small_wave ? fmin(everywhere, NOTABLE_SHARE * story->swing) : everywhere;
}

static int write_table(run_context *run, const wave_scene *scene, const gauge_story *story) {
    const wave_problem *problem = &scene->problem;
    csv_writer csv;
    FNC_TRY(csv_writer_open(&csv, results_path(run->results, GAUGE_TABLE)));
    csv_put_names(&csv, "name,x,y,depth,model_depth,nonlinear_share,initial_height,arrival_time,"
                        "first_crest,first_crest_time,highest_crest,highest_crest_time");
    csv_end_row(&csv);
    for (int64_t i = 0; i < problem->gauge_count; i++, story++) {
        double x = problem->gauges[i].x, y = problem->gauges[i].y,
               depth = fmax(scene->gauge_depths[i], problem->min_depth);
        scene_to_map(scene, &x, &y);
        csv_put_text(&csv, problem->gauges[i].name);
        csv_put_rounded(&csv, x, 10);
        csv_put_rounded(&csv, y, 10);
        const double values[] = {scene->gauge_depths[i],
                                 depth,
                                 wave_nonlinear_share(problem, depth),
                                 story->start,
                                 story->arrival,
                                 story->first_crest.height,
                                 story->first_crest.time,
                                 story->highest.height,
                                 story->highest.time};
        for (size_t k = 0; k < sizeof values / sizeof *values; k++)
            csv_put_rounded(&csv, values[k], DIGITS);
        csv_end_row(&csv);
    }
    return csv_writer_close(&csv);
}

static void print_story(FILE *closing, const char *name, const gauge_story *story) {
    fprintf(closing, "  Gauge %s: %.4g m at %.5g s", name, story->highest.height,
            story->highest.time);
    if (isnan(story->arrival))
        fputs("; no wave has arrived", closing);
    else
        fprintf(closing, "; arrival at %.5g s", story->arrival);
    if (!isnan(story->first_crest.time))
        fprintf(closing, ", first crest %.4g m at %.5g s", story->first_crest.height,
                story->first_crest.time);
    fputc('\n', closing);
}

/* Returns whether it had anything to say. The terms that fade are of the order of height / depth.
 */
static bool warn_of_shallows(run_context *run, const wave_problem *problem, const char *name,
                             double depth, const gauge_story *story) {
    double size = fabs(story->start) + story->swing, share = wave_nonlinear_share(problem, depth);
    if (depth < problem->min_depth)
        run_warn(run,
                 "gauge %s stands in %.4g m of water, which is deepened to %.4g m, so its waves "
                 "come early",
                 name, depth, problem->min_depth);
    else if (size > 0.6 * depth)
        run_warn(
            run,
            "gauge %s has a wave of %.3g m in %.4g m of water; a real one would break or run dry",
            name, size, depth);
    else if (problem->alpha * (1 - share) * size > 0.05 * depth)
        run_warn(run,
                 "gauge %s has a wave of %.3g m in %.4g m of water, where the nonlinear terms are "
                 "faded to %.0f %%; see --fade-depth",
                 name, size, depth, 100 * share);
    else
        return false;
    return true;
}

static void tell(run_context *run, const wave_scene *scene, const gauge_story *all) {
    const wave_problem *problem = &scene->problem;
    for (int64_t i = 0, warned = 0; i < problem->gauge_count; i++) {
        if (i < GAUGES_SHOWN)
            print_story(run->closing, problem->gauges[i].name, &all[i]);
        if (warned < GAUGES_SHOWN &&
            warn_of_shallows(run, problem, problem->gauges[i].name, scene->gauge_depths[i],
                             &all[i]) &&
            ++warned == GAUGES_SHOWN)
            run_warn(run, "later gauges are not checked; " GAUGE_TABLE " has their depths");
    }
    if (problem->gauge_count > GAUGES_SHOWN)
        fprintf(run->closing, "  and %" PRId64 " more in " GAUGE_TABLE "\n",
                problem->gauge_count - GAUGES_SHOWN);
}

int gauge_table_report(run_context *run, const wave_scene *scene, double height) {
    const wave_problem *problem = &scene->problem;
    stories gauges = {calloc(problem->gauge_count, sizeof *gauges.all), problem->gauge_count};
    if (!gauges.all)
        return fnc_fail("out of memory for the gauges");
    const wave_model model = {.problem = problem, .height = height, .max_depth = 1};
    int status = gauge_rows_read(run, gauges.count, find_extremes, &gauges);
    for (int64_t i = 0; i < gauges.count; i++)
        gauges.all[i].arrival_height = arrival_height_at(&model, &gauges.all[i]);
    if (!status)
        status = gauge_rows_read(run, gauges.count, find_first_wave, &gauges);
    if (!status)
        status = write_table(run, scene, gauges.all);
    if (!status)
        tell(run, scene, gauges.all);
    free(gauges.all);
    return status;
}
