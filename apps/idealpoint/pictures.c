#include "pictures.h"

#include "parties.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_NAMED = 160, MOST_IN_ONE_PANEL = 40, MOST_MEMBERS = 1000, MOST_DRAWS = 500 };
enum { ROW = 15, KEY_ROW = 23, TRACE_HEIGHT = 120, TRACE_GAP = 58 };

typedef struct ranked_member {
    double mean;
    int64_t member;
} ranked_member;

typedef struct portrait {
    const chamber *house;
    const posterior *fit;
    party_list parties;
    ranked_member *ranking; /* from the lowest in the first dimension */
    int64_t shown;
} portrait;

static int by_mean(const void *first, const void *second) {
    const ranked_member *a = first, *b = second;
    return a->mean != b->mean ? (a->mean > b->mean) - (a->mean < b->mean)
                              : (a->member > b->member) - (a->member < b->member);
}

static const parameter_summary *estimate_of(const portrait *view, int64_t member, int64_t dim) {
    return &view->fit->summaries[posterior_x(view->fit, member, dim)];
}

static const char *unit_of(const posterior *fit) {
    return fit->dims == 1 ? "Ideal point (standard deviations)" : "Ideal point, dimension 1";
}

static int key_height(const party_list *parties) {
    int rows = plot_key_rows(parties->count + parties->has_others);
    return 15 + (parties->count ? (1 + rows) * KEY_ROW : 0);
}

/* The block $members, and the span of all intervals in each dimension. */
static void put_members(FILE *script, const portrait *view, plot_span spans[MAX_DIMS]) {
    for (int dim = 0; dim < MAX_DIMS; dim++)
        spans[dim] = PLOT_NO_SPAN;
    fputs("# rank, party, then for each dimension the mean and its interval\n$members << END\n",
          script);
    for (int64_t i = 0; i < view->shown; i++) {
        int64_t rank = plot_pick(i, view->shown, view->fit->members);
        int64_t member = view->ranking[rank].member;
        fprintf(script, "%" PRId64 " %d", rank + 1, party_of(&view->parties, member));
        for (int dim = 0; dim < view->fit->dims; dim++) {
            const parameter_summary *x = estimate_of(view, member, dim);
            fprintf(script, " %.5g %.5g %.5g", x->mean, x->q025, x->q975);
            plot_include(&spans[dim], x->q025);
            plot_include(&spans[dim], x->q975);
        }
        fputc('\n', script);
    }
    fputs("END\nof(party, value) = column(2) == party ? value : NaN\nset multiplot\n", script);
    if (view->parties.count)
        plot_key_on_top(script, view->parties.heading,
                        view->parties.count + view->parties.has_others);
}

/* Continues a plot command with each party's points, whose height is in the given column. */
static void plot_parties(FILE *script, const party_list *parties, int column, bool intervals,
                         double size) {
    for (int party = 0; party < parties->count + parties->has_others; party++) {
        int type = party == parties->count && party ? PLOT_GREY : party + 1;
        if (intervals)
            fprintf(script,
                    "    $members using 4:(of(%d, $1)):($5 - $4):(0) with vectors nohead "
                    "linetype %d linewidth %.1f notitle, \\\n",
                    party, type, 2.4 * size);
        fprintf(script,
                "    $members using 3:(of(%d, $%d)) with points linetype %d pointsize %.2f "
                "notitle, \\\n    keyentry with points linetype %d pointsize 0.9 title %s, \\\n",
                party, column, type, size, type,
                quote_for_gnuplot(party_label(parties, party), 18).text);
    }
    fputs("    NaN notitle\nunset key\n", script);
}

static void put_named_panels(FILE *script, const portrait *view, int panels, int rows) {
    int width = PLOT_WIDTH / panels, names = panels == 1 ? 250 : 165;
    fputs("unset ytics\nset border 1\n", script);
    for (int panel = 0; panel < panels; panel++) {
        int64_t first = (int64_t)panel * rows;
        fputs("unset label\nunset arrow\n", script);
        for (int64_t rank = first; rank < first + rows && rank < view->shown; rank++) {
            const char *name = chamber_member_name(view->house, view->ranking[rank].member);
            fprintf(script,
                    "set label %s at graph 0, first %" PRId64 " right offset -0.5, 0.05 "
                    "font (format eq 'svg' ? ',12' : ',9')\n"
                    "set arrow from graph 0, first %" PRId64 " rto graph 1, 0 nohead back "
                    "linecolor rgb '#e6e6e6' linewidth 0.6\n",
                    quote_for_gnuplot(name, panels == 1 ? 30 : 20).text, rank + 1, rank + 1);
        }
        plot_place(script, (plot_box){panel * width + names, key_height(&view->parties),
                                      width - names - 22, rows * ROW});
        fprintf(script, "set yrange [%.1f:%.1f]\nplot \\\n", (double)(first + rows) + 0.9,
                (double)first + 0.1);
        plot_parties(script, &view->parties, 1, true, 0.6);
    }
}

static void draw_members(gallery *pictures, const portrait *view) {
    int64_t members = view->fit->members;
    bool named = members <= MOST_NAMED;
    int panels = named && members > MOST_IN_ONE_PANEL ? 2 : 1;
    int rows = named ? (int)(members + panels - 1) / panels : 44, top = key_height(&view->parties);
    FILE *script =
        gallery_begin(pictures, (picture){"members", "Members", top + rows * ROW + 65, false});
    if (!script)
        return;
    plot_span spans[MAX_DIMS];
    put_members(script, view, spans);
    plot_axis(script, "x", spans[0], panels == 1 ? 8 : 5);
    fprintf(script, "set xlabel '%s'\n", unit_of(view->fit));
    if (named) {
        put_named_panels(script, view, panels, rows);
    } else {
        plot_place(script, (plot_box){90, top, 690, rows * ROW});
        fprintf(script, "set yrange [%.1f:%.1f]\nset ylabel 'Rank'\nplot \\\n",
                -0.01 * (double)members, 1.01 * (double)members);
        plot_parties(script, &view->parties, 1, true, 0.33);
    }
    gallery_end(pictures,
                "Posterior means and 95 %% intervals of %s%" PRId64 " members, in order of rank.%s",
                view->shown < members ? "an evenly spaced " : "all ", view->shown,
                named ? "" : " members.csv has their names.");
}

/* Names the member who lies furthest out in each of eight directions, unless a name is there. */
static void name_extremes(FILE *script, const portrait *view, int dim, plot_span span) {
    enum { DIRECTIONS = 8 };
    double width = span.high - span.low, named[DIRECTIONS][2];
    int count = 0;
    fputs("unset label\n", script);
    for (int turn = 0; turn < DIRECTIONS; turn++) {
        /* The axes come first. */
        double angle = M_PI / 2 * (turn % 4) + (turn < 4 ? 0 : M_PI / 4), reach = -INFINITY;
        int64_t furthest = 0;
        for (int64_t member = 0; member < view->fit->members; member++) {
            double along = cos(angle) * estimate_of(view, member, 0)->mean +
                           sin(angle) * estimate_of(view, member, dim)->mean;
            furthest = along > reach ? member : furthest;
            reach = fmax(reach, along);
        }
        double x = estimate_of(view, furthest, 0)->mean, y = estimate_of(view, furthest, dim)->mean;
        bool is_crowded = false;
        for (int i = 0; i < count; i++)
            is_crowded |=
                fabs(named[i][0] - x) < 0.3 * width && fabs(named[i][1] - y) < 0.035 * width;
        if (is_crowded)
            continue;
        named[count][0] = x;
        named[count++][1] = y;
        double across = (x - span.low) / width;
        fprintf(
            script,
            "set label %s at %.5g, %.5g %s front offset 0, %.1f font (format eq 'svg' ? ',12' : "
            "',9') point pointtype 6 pointsize 1 linecolor rgb 'black'\n",
            quote_for_gnuplot(chamber_member_name(view->house, furthest), 22).text, x, y,
            across < 0.12   ? "left"
            : across > 0.88 ? "right"
                            : "center",
            y > 0 ? 0.8 : -0.8);
    }
}

/* Each further dimension against the first, all on one scale. */
static void draw_planes(gallery *pictures, const portrait *view) {
    enum { SIDE = 560, GAP = 70 };
    int planes = (int)view->fit->dims - 1, top = key_height(&view->parties);
    FILE *script = gallery_begin(
        pictures, (picture){"plane", "Members in the plane", top + planes * (SIDE + GAP), false});
    if (!script)
        return;
    plot_span spans[MAX_DIMS], all = PLOT_NO_SPAN;
    put_members(script, view, spans);
    for (int dim = 0; dim <= planes; dim++) {
        plot_include(&all, spans[dim].low);
        plot_include(&all, spans[dim].high);
    }
    plot_axis(script, "x", all, 7);
    plot_axis(script, "y", all, 7);
    for (int dim = 1; dim <= planes; dim++) {
        int mean = 3 + 3 * dim;
        name_extremes(script, view, dim, all);
        plot_place(script, (plot_box){135, top + (dim - 1) * (SIDE + GAP), SIDE, SIDE});
        fprintf(script,
                "set xlabel '%s'\nset ylabel 'Ideal point, dimension %d'\nset errorbars 0\n"
                "plot $members using 3:%d:4:5:%d:%d with xyerrorbars pointsize 0 linewidth 0.6 "
                "linecolor rgb '#cccccc' notitle, \\\n",
                unit_of(view->fit), dim + 1, mean, mean + 1, mean + 2);
        plot_parties(script, &view->parties, mean, false, 0.6);
    }
    gallery_end(pictures,
                "Posterior means of %" PRId64
                " members, with 95 %% intervals in grey. Those furthest out are named.",
                view->shown);
}

static int64_t worst_mixing(const posterior *fit) {
    int64_t worst = 0;
    for (int64_t parameter = 1; parameter < fit->members * fit->dims; parameter++)
        if (fit->summaries[parameter].rhat > fit->summaries[worst].rhat)
            worst = parameter;
    return worst;
}

static void put_trace(FILE *script, const portrait *view, const sampler_settings *sampler,
                      int64_t parameter) {
    const posterior *fit = view->fit;
    int64_t chains = plot_shown(fit->chains, PLOT_COLOURS);
    int64_t draws = plot_shown(fit->draws, MOST_DRAWS);
    plot_span values = PLOT_NO_SPAN;
    fputs("$draws << END\n", script);
    for (int64_t i = 0; i < draws; i++) {
        int64_t draw = plot_pick(i, draws, fit->draws);
        fprintf(script, "%" PRId64, sampler->burnin + (draw + 1) * sampler->thin);
        for (int64_t chain = 0; chain < chains; chain++) {
            double value = posterior_draw(fit, chain, draw)[parameter];
            fprintf(script, " %.5g", value);
            plot_include(&values, value);
        }
        fputc('\n', script);
    }
    fputs("END\n", script);
    plot_axis(script, "y", values, 4);
    if (fit->dims > 1)
        fprintf(script, "set ylabel 'Dimension %d'\n", (int)(parameter % fit->dims) + 1);
    fprintf(script,
            "set label 1 %s at graph 0, 1 offset 0, 0.7\n"
            "set label 2 'R-hat %.3f' at graph 1, 1 right offset 0, 0.7\n"
            "plot for [chain = 1:%d] $draws using 1:(column(chain + 1)) with lines "
            "linetype chain linewidth 0.7 title 'Chain '.chain\nunset key\n",
            quote_for_gnuplot(chamber_member_name(view->house, parameter / fit->dims), 50).text,
            fit->summaries[parameter].rhat, (int)chains);
}

static void draw_chains(gallery *pictures, const portrait *view, const sampler_settings *sampler) {
    enum { TRACES = 4 };
    const posterior *fit = view->fit;
    int chains = (int)plot_shown(fit->chains, PLOT_COLOURS),
        top = 35 + KEY_ROW * plot_key_rows(chains);
    FILE *script =
        gallery_begin(pictures, (picture){"chains", "Chains",
                                          top + TRACES * (TRACE_HEIGHT + TRACE_GAP) + 5, false});
    if (!script)
        return;
    fprintf(script,
            "set multiplot\nset ylabel 'Ideal point'\nset xrange [%" PRId64 ".:%" PRId64 ".]\n",
            sampler->burnin, sampler->iterations);
    plot_key_on_top(script, NULL, chains);
    for (int i = 0; i < TRACES; i++) {
        bool last = i == TRACES - 1;
        if (last)
            fputs("set xlabel 'Iteration'\n", script);
        plot_place(script,
                   (plot_box){105, top + i * (TRACE_HEIGHT + TRACE_GAP), 665, TRACE_HEIGHT});
        put_trace(script, view, sampler,
                  last ? worst_mixing(fit)
                       : posterior_x(fit, view->ranking[plot_pick(i, 3, fit->members)].member, 0));
    }
    gallery_end(pictures,
                "Draws after the burn-in for the lowest, the middle and the highest member, and "
                "for the member with the largest R-hat. Chains that have converged overlap, and "
                "none drifts.");
}

void idealpoint_draw(run_context *run, const char *file, const chamber *house,
                     const sampler_settings *sampler, const posterior *fit) {
    gallery pictures;
    if (!gallery_open(&pictures, run, "Ideal points", file ? file : "A simulated legislature"))
        return;
    portrait view = {house, fit, parties_find(house), calloc(fit->members, sizeof *view.ranking),
                     plot_shown(fit->members, MOST_MEMBERS)};
    if (view.ranking) {
        for (int64_t member = 0; member < fit->members; member++)
            view.ranking[member] = (ranked_member){estimate_of(&view, member, 0)->mean, member};
        qsort(view.ranking, fit->members, sizeof *view.ranking, by_mean);
        draw_members(&pictures, &view);
        if (fit->dims > 1)
            draw_planes(&pictures, &view);
        draw_chains(&pictures, &view, sampler);
    } else {
        fnc_fail("out of memory");
        gallery_miss(&pictures, "the pictures");
    }
    free(view.ranking);
    gallery_close(&pictures);
}
