#include "pictures.h"

#include "apps/common/table/number.h"
#include "outcome.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_CASES = 1000, MOST_PARAMETERS = 6, MOST_OUTPUTS = 6, MOST_LABELS = 12 };
enum { PANELS_ACROSS = 3, KEY_ROW = 23, LEFT = 115 };

/* A parameter or an output over the cases drawn. Text is numbered in order of appearance. */
typedef struct quantity {
    const char *name;
    const parameter *varied; /* NULL unless it is a parameter */
    double values[MOST_CASES];
    int places[MOST_CASES]; /* of a parameter's value in `levels` */
    const char *levels[MOST_CASES];
    int level_count;
    bool is_text;
} quantity;

typedef struct chart {
    int count;
    int64_t succeeded, indices[MOST_CASES];
    outcome endings[MOST_CASES];
    char *values[MOST_CASES]; /* packed */
    quantity parameters[MOST_PARAMETERS], outputs[MOST_OUTPUTS];
    int parameter_count, output_count;
} chart;

/* One successful case from each stretch, at random: a fixed stride could fall in step with a
 * parameter and show only one of its values. */
static int choose_cases(chart *view, ledger *book) {
    view->succeeded = book->in_state[CASE_OK];
    int64_t shown = plot_shown(view->succeeded, MOST_CASES), seen = 0;
    for (int64_t index = 0; index < book->count && view->count < shown; index++) {
        int64_t first = view->count * view->succeeded / shown;
        int64_t length = (view->count + 1) * view->succeeded / shown - first;
        fnc_random random;
        fnc_random_init(&random, 1, view->count, 0);
        if (book->states[index] != CASE_OK ||
            seen++ != first + (int64_t)(fnc_random_bits(&random) % length))
            continue;
        view->indices[view->count] = index;
        ledger_record record;
        FNC_TRY(ledger_get(book, index, &record));
        char *values = view->values[view->count] = malloc(record.values_size + 1);
        if (outcome_from_text(record.text, &view->endings[view->count++]) || !values)
            return FNC_ERROR_MEMORY;
        memcpy(values, record.values, record.values_size);
    }
    return 0;
}

static void read_parameter(const chart *view, const study *plan, size_t which, quantity *axis) {
    const parameter *varied = &plan->parameters[which];
    *axis = (quantity){.name = varied->name, .varied = varied};
    for (int i = 0; i < view->count; i++) {
        const char *text = study_unpack(view->values[i], which);
        int place = 0;
        while (place < axis->level_count && strcmp(axis->levels[place], text) != 0)
            place++;
        axis->level_count += place == axis->level_count;
        axis->levels[place] = text;
        axis->places[i] = place;
        axis->is_text |= !number_parse(text, false, &axis->values[i]);
    }
    for (int i = 0; axis->is_text && i < view->count; i++)
        axis->values[i] = axis->places[i];
}

static void choose_parameters(chart *view, const study *plan) {
    for (size_t i = 0; i < plan->parameter_count && view->parameter_count < MOST_PARAMETERS; i++) {
        quantity *axis = &view->parameters[view->parameter_count];
        read_parameter(view, plan, i, axis);
        view->parameter_count += axis->level_count > 1;
    }
    if (view->parameter_count)
        return;
    view->parameters[view->parameter_count++] = (quantity){.name = "index"};
    for (int i = 0; i < view->count; i++)
        view->parameters[0].values[i] = (double)view->indices[i];
}

static void add_output_if_numeric(chart *view, const char *name) {
    quantity *output = &view->outputs[view->output_count];
    bool numeric = false;
    for (int i = 0; i < view->count; i++) {
        const char *text = json_string_value(json_object_get(view->endings[i].outputs, name));
        bool is_number = text && number_parse(text, false, &output->values[i]);
        output->values[i] = is_number ? output->values[i] : NAN;
        numeric |= is_number;
    }
    output->name = name;
    view->output_count += numeric;
}

/* The first that are numbers, or else the time taken. They borrow their names from `names`. */
static void choose_outputs(chart *view, json_t *names) {
    for (int i = 0; i < view->count; i++)
        json_object_update(names, view->endings[i].outputs);
    const char *name;
    json_t *unused;
    json_object_foreach(names, name, unused) {
        if (view->output_count < MOST_OUTPUTS)
            add_output_if_numeric(view, name);
    }
    if (view->output_count)
        return;
    view->outputs[view->output_count++].name = "Time taken (s)";
    for (int i = 0; i < view->count; i++)
        view->outputs[0].values[i] = view->endings[i].seconds;
}

/* The parameter with the fewest values colours every panel, if there are colours enough. */
static const quantity *choose_group(const chart *view) {
    const quantity *group = NULL;
    for (int i = 0; view->parameter_count > 1 && i < view->parameter_count; i++)
        if (view->parameters[i].level_count <= (group ? group->level_count : PLOT_COLOURS))
            group = &view->parameters[i];
    return group;
}

static void put_cases(FILE *script, const chart *view, const quantity *group) {
    fputs("# colour, each parameter, each output\n$cases << END\n", script);
    for (int i = 0; i < view->count; i++) {
        fprintf(script, "%d", group ? group->places[i] : 0);
        for (int k = 0; k < view->parameter_count; k++)
            fprintf(script, " %.12g", view->parameters[k].values[i]);
        for (int k = 0; k < view->output_count; k++)
            fprintf(script, " %.12g", view->outputs[k].values[i]);
        fputc('\n', script);
    }
    fputs("END\nof(colour, k) = column(1) == colour ? column(k) : NaN\nset multiplot\n", script);
}

/* Logarithmic where the values span decades and crowd towards the low end. */
static void put_axis(FILE *script, const char *axis, const quantity *shown, int count, int tics) {
    plot_span span = PLOT_NO_SPAN;
    int crowded = 0;
    for (int i = 0; i < count; i++)
        plot_include(&span, shown->values[i]);
    for (int i = 0; i < count; i++)
        crowded += shown->values[i] <= span.high / 10;
    fprintf(script, "unset logscale %s\nset format %s '%s'\nset %slabel %s\n", axis, axis,
            span.high - span.low < 1e-3 * fabs(span.high) ? "%.8g" : "%.5g", axis,
            quote_for_gnuplot(shown->name, 26).text);
    if (shown->is_text)
        span = (plot_span){-0.5, shown->level_count - 0.5};
    if (span.low > 0 && span.high >= 100 * span.low && 2 * crowded >= count)
        fprintf(script, "set %srange [%.6e:%.6e]; set logscale %s; set %stics %.0e\n", axis,
                span.low / 1.5, span.high * 1.5, axis, axis,
                pow(10, ceil((log10(span.high) - log10(span.low)) / (tics + 1))));
    else
        plot_axis(script, axis, span, tics);
}

static void put_level_labels(FILE *script, const quantity *axis, int width) {
    int64_t shown = plot_shown(axis->level_count, plot_shown(width / 22, MOST_LABELS));
    fputs("set format x ''\nset xlabel ''\nset xtics (", script);
    for (int64_t i = 0; i < shown; i++)
        fprintf(script, "%s%" PRId64, i ? ", " : "", plot_pick(i, shown, axis->level_count));
    fprintf(script, ")\nset label %s at graph 0.5, 0 center offset 0, screen -85./height\n",
            quote_for_gnuplot(axis->name, 26).text);
    for (int64_t i = 0; i < shown; i++) {
        int64_t level = plot_pick(i, shown, axis->level_count);
        fprintf(script,
                "set label %s at first %" PRId64 ", graph 0 right rotate by 35 offset 0, -1\n",
                quote_for_gnuplot(axis->levels[level], 12).text, level);
    }
}

static void put_panel(FILE *script, const chart *view, const quantity *group, int across, int down,
                      plot_box box) {
    const quantity *axis = &view->parameters[across];
    fputs("unset label\n", script);
    plot_place(script, box);
    put_axis(script, "x", axis, view->count, box.width / 110 + 2);
    put_axis(script, "y", &view->outputs[down], view->count, 5);
    if (axis->is_text)
        put_level_labels(script, axis, box.width);
    if (box.left > LEFT)
        fputs("unset ylabel\nset format y ''\n", script);
    /* A line is true only where nothing else varies along it. */
    bool joined = axis->varied && !axis->varied->from_table && !axis->is_text && axis != group &&
                  view->parameter_count == (group ? 2 : 1);
    int x = 2 + across, y = 2 + view->parameter_count + down;
    fputs("plot \\\n", script);
    for (int colour = 0; colour < (group ? group->level_count : 1); colour++) {
        if (joined)
            fprintf(script,
                    "    $cases using %d:(of(%d, %d)) smooth unique with lines linetype %d "
                    "notitle, \\\n",
                    x, colour, y, colour + 1);
        fprintf(script,
                "    $cases using %d:(of(%d, %d)) with points linetype %d pointsize %.1f "
                "title %s, \\\n",
                x, colour, y, colour + 1, view->count > 200 ? 0.4 : 0.7,
                quote_for_gnuplot(group ? group->levels[colour] : "", 18).text);
    }
    fputs("    NaN notitle\nunset key\n", script);
}

static void draw_outputs(gallery *pictures, const chart *view, int64_t cases) {
    const quantity *group = choose_group(view);
    int across =
        view->parameter_count == 4 ? 2 : (int)plot_shown(view->parameter_count, PANELS_ACROSS);
    int rows = (view->parameter_count + across - 1) / across, below = 65;
    for (int i = 0; i < view->parameter_count; i++)
        below = view->parameters[i].is_text ? 105 : below;
    int top = 15 + (group ? KEY_ROW * (1 + plot_key_rows(group->level_count)) : 0);
    int width = (PLOT_WIDTH - LEFT) / across, height = 150 + 150 / across + below;
    FILE *script = gallery_begin(
        pictures, (picture){"outputs", "Outputs", top + view->output_count * rows * height, false});
    if (!script)
        return;
    put_cases(script, view, group);
    fputs("set datafile missing NaN\n", script);
    if (group)
        plot_key_on_top(script, group->name, group->level_count);
    for (int down = 0; down < view->output_count; down++)
        for (int i = 0; i < view->parameter_count; i++)
            put_panel(script, view, group, i, down,
                      (plot_box){LEFT + i % across * width,
                                 top + (down * rows + i / across) * height, width - 30,
                                 height - below});
    gallery_end(pictures,
                "Outputs against the parameters that vary, for %d of the %" PRId64
                " cases; %" PRId64 " succeeded. results.csv has every case and output.",
                view->count, cases, view->succeeded);
}

void sweep_draw(run_context *run, sweep_problem *problem) {
    const study *plan = &problem->rules.plan;
    gallery pictures;
    if (!gallery_open(&pictures, run, "Parameter sweep", problem->rules.swept.line.words[0]))
        return;
    chart *view = calloc(1, sizeof *view);
    json_t *names = json_object();
    if (!view || !names || choose_cases(view, &problem->book)) {
        fnc_fail("out of memory");
        gallery_miss(&pictures, "outputs");
    } else if (view->count) {
        choose_parameters(view, plan);
        choose_outputs(view, names);
        draw_outputs(&pictures, view, plan->cases);
    }
    for (int i = 0; view && i < view->count; i++) {
        json_decref(view->endings[i].outputs);
        free(view->values[i]);
    }
    json_decref(names);
    free(view);
    gallery_close(&pictures);
}
